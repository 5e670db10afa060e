"""How well models and formulas predict a table of tests."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from cfst.output.exit_status import SOME_FAILED, SUCCESS
from cfst.output.report.contents import CURVE_LEGEND, GROUPINGS, PEAK_LEGEND, Contents, needs_common_table
from cfst.output.workbench import without_unused, workbench_sheet
from cfst.results.tabular import Tables, Tabular
from cfst_common.errors import InputError, unknown_name
from cfst_common.files import FilePath
from cfst_common.sheet import Records, Sheet
from cfst_common.units import Units, UnitsLike, get_units
from cfst_validation.scoring.curve_card import CurveCard
from cfst_validation.scoring.peak_card import PROPERTY_UNITS
from cfst_validation.scoring.scorecard import Record, Scorecard

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


SHOWN_REASONS = 8
_PARITIES = {"parity": "NMH", "beams": "M", "lateral": "H"}


class Validation(Tabular):
    """What `validate` found.

    Each table is a list of dicts, from the method of its name. `to_pandas` and `to_table` take "predictions",
    "statistics", "shape", "member_type", "source", "bias", "worst", "curve_statistics" or "curve_scores".

    Attributes:
        predictors: the names of those scored on peaks, in order.
        verdict: which errs least on the peaks that all score, and whether that could be chance.
        curve_verdict: the same for whole curves, or "" if none was scored.
        cautions, curve_cautions: reasons to doubt the figures of peaks, and those of curves.

    Examples:
        >>> cfst.validate(cfst.paper_tests(), method="ec4").to_table("scores.csv")
    """

    def __init__(self, contents: Contents, files: Iterable[object], *, complete: bool) -> None:
        self._contents, self._card, self._files = contents, contents.peaks, files
        self._complete = complete
        self._groupings: Sequence[str] = ()
        self.predictors = list(self._card.predictions)
        self.verdict = self._card.verdict() if self._card.ids else "No row has a measured peak."
        self.curve_verdict = " ".join(contents.curves.verdicts()) if contents.curves else ""
        self.cautions, self.curve_cautions = contents.cautions, contents.curve_cautions

    @property
    def exit_status(self) -> int:
        return SUCCESS if self._complete else SOME_FAILED

    def grouped(self, *by: str) -> "Validation":
        """The same result, which also prints its statistics by "shape", "member_type" or "source"."""
        for name in by:
            _check_grouping(name, self._card)
        other = copy(self)
        other._groupings = by
        return other

    def statistics(self, by: str | None = None, *, common: bool = False) -> list[Record]:
        """Of peaks: overall, or by "shape", "member_type" or "source". `common` keeps rows that all score."""
        _check_grouping(by, self._card)
        return self._card.statistics(by, common=common)

    def bias(self) -> list[Record]:
        """Median measured/predicted in the lowest and highest third of D/t, fy, fc, L/D and e/D."""
        return self._card.bias()

    def worst(self, count: int = 10) -> list[Record]:
        """Each predictor's furthest misses."""
        return self._card.worst(count)

    def predictions(self) -> list[Record]:
        """Every row under every predictor, failures included."""
        return self._card.rows()

    def curve_statistics(self, by: str | None = None, *, common: bool = False) -> list[Record]:
        """Of curves: for each kind of test, and within it by "shape" or "source". `common` is as above."""
        _check_grouping(by, self._curves)
        return self._curves.statistics(by, common=common)

    def curve_scores(self) -> list[Record]:
        """Every curve under every model, with the corrections made to it and any warnings."""
        return self._curves.rows()

    def report(self, path: FilePath, *, units: UnitsLike = None) -> Path:
        """Write one .html file, or a folder that also has the tables and figures. Returns the page."""
        from cfst.output.report.page import write_report

        return write_report(self._contents, Path(path), get_units(units), self._files)

    def plot(
        self,
        kind: str = "parity",
        *,
        path: FilePath | None = None,
        ax: "Axes | None" = None,
        units: UnitsLike = None,
        ids: str | Iterable[str] | None = None,
    ) -> "Figure":
        """Draw the predictions against the tests.

        Args:
            kind: "parity" (axial loads, or whichever peaks there are), "beams" (moments), "lateral"
                (transverse loads), "bias", or "curves" (predictions over measurements).
            path: a .png, .svg or .pdf file to save to.
            ax: takes a figure of one panel.
            units: "si", "us" or "us-in".
            ids: the curves to draw. By default, twelve that run from the first model's best to its worst.
        """
        from cfst.output.plots.canvas import finish
        from cfst.output.plots.comparison import plot_overlays
        from cfst.output.plots.validation import plot_bias, plot_parities

        self._check_output(path)
        system = get_units(units)
        if kind == "curves":
            chosen = self._curves.choose([ids] if isinstance(ids, str) else ids)
            _check_panels(ax, len(chosen))
            return finish(plot_overlays(self._curves, chosen, system, ax=ax), path)
        if kind != "bias" and kind not in _PARITIES:
            raise unknown_name("plot", kind, (*_PARITIES, "bias", "curves"))
        if ids is not None:
            raise InputError(f"`ids` chooses curves, and the {kind} plot has none")
        _check_panels(ax, 2 if kind == "bias" else len(self._card.contenders))
        if kind == "bias":
            figure = plot_bias(self._card, system)
        else:
            figures = (plot_parities(self._card, peak, system, ax=ax) for peak in _PARITIES[kind])
            figure = next(filter(None, figures), None)
        if figure is None:
            lacking = {"beams": "no beam was scored", "bias": "no property varies among the scored tests"}
            raise InputError(lacking.get(kind, f"no peak was scored for the {kind} plot"))
        return finish(figure, path)

    @property
    def _curves(self) -> CurveCard:
        if self._contents.curves is None:
            raise InputError("no curve was scored: that takes a fibre model, and a folder or `curves`")
        return self._contents.curves

    def _tables(self) -> Tables:
        tables: dict[str, Callable[[], Records]] = {
            "predictions": self.predictions,
            "statistics": self.statistics,
            "bias": self.bias,
            "worst": self.worst,
            "curve_statistics": self.curve_statistics,
            "curve_scores": self.curve_scores,
            **{by: partial(self.statistics, by) for by in GROUPINGS.values() if by},
        }
        return {name: partial(_sheet, records) for name, records in tables.items()}

    def _printout(self, units: Units, max_rows: int) -> list[Sheet]:
        contents, peaks, curves, sheets = self._contents, self._card, self._contents.curves, []
        if peaks.ids:
            sheets += [
                Sheet.of_prose(f"{contents.title}: {len(peaks.ids):,} rows"),
                *self._scores(peaks, "rows", optional=["untested"]),
                Sheet.of_prose(PEAK_LEGEND),
                Sheet.of_prose(self.verdict, *self.cautions),
            ]
        if curves is not None:
            cautions = [text for text in self.curve_cautions if text not in self.cautions]
            sheets += [
                Sheet.of_prose(f"{contents.curve_title}: {len(curves.ids):,} whole curves"),
                *self._scores(curves, "curves", optional=["not_covered", "failed", "note"]),
                Sheet.of_prose(CURVE_LEGEND),
                Sheet.of_prose(*curves.verdicts(), *cautions),
            ]
        return sheets

    def _scores(self, card: Scorecard, things: str, optional: list[str]) -> Iterator[Sheet]:
        """The statistics, and what was not scored. An `optional` column is shown only if it is used."""

        def table(by: str | None = None, common: bool = False) -> Sheet:
            return without_unused(self._contents.statistics(card, by, common=common), *optional)

        yield table()
        if needs_common_table(card):
            yield Sheet.of_prose(f"On the {things} that all score:")
            yield table(common=True)
        yield from (table(by) for by in self._groupings if by in card.groups)
        yield _not_scored(card.unscored())


def _check_grouping(by: str | None, card: Scorecard) -> None:
    if by is not None and by not in card.groups:
        raise unknown_name("grouping", by, card.groups)


def _check_panels(ax: "Axes | None", count: int) -> None:
    if ax is not None and count > 1:
        raise InputError("this figure has several panels, so it cannot be drawn on one `ax`")


def _sheet(records: Callable[[], Records]) -> Sheet:
    return workbench_sheet(records(), PROPERTY_UNITS)


def _not_scored(reasons: list[Record]) -> Sheet:
    lines = [f"  {reason_given(record)}" for record in reasons[:SHOWN_REASONS]]
    if len(reasons) > SHOWN_REASONS:
        lines.append(f"  and {len(reasons) - SHOWN_REASONS:,} more reasons, in the report")
    return Sheet.of_prose("Not scored:", *lines) if lines else Sheet()


def reason_given(record: Record) -> str:
    others = f" and {record['rows'] - 1:,} more" if record["rows"] > 1 else ""
    return f"{record['predictor']}, {record['first'] or 'a row'}{others}: {record['message']}"
