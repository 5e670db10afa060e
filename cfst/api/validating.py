"""Score models and design formulas on measured peaks, and models on measured curves."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from cfst.api.batches import make_settings
from cfst.api.findings import Findings
from cfst.api.library import BUNDLED, CREDIT, Curves, Library, as_library, measured_tests
from cfst.api.workbench_inputs import (
    Models,
    Tests,
    first_and_others,
    fitted_caution,
    fitted_to_library,
    labelled_models,
    model_files,
    unchecked_cautions,
    unmodelled_cautions,
)
from cfst.report.contents import CURVE_LEGEND, GROUPINGS, PEAK_LEGEND, Contents
from cfst.report.tables import Block, Records, blocks_as_text, without_empty
from cfst_common.errors import InputError, unknown_name
from cfst_common.files import FilePath
from cfst_common.units import Units, UnitsLike, get_units
from cfst_fibre.models.model import Model
from cfst_solvers.cautions import FAR_FROM_TEST
from cfst_validation.codes import get_method
from cfst_validation.scoring.curve_card import CurveCard
from cfst_validation.scoring.curve_scores import CurveSet
from cfst_validation.scoring.predictors import PeakPredictor, predict
from cfst_validation.scoring.scorecard import PROPERTY_UNITS, Record, Scorecard

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# zhou covers circles only, and alone it would shrink the common rows to those.
DEFAULT_MODELS = (None, "han", "zhou+han", "liang", "sakino")
SHOWN_REASONS = 8
_PARITIES = {"parity": "NMH", "beams": "M", "lateral": "H"}


class Validation(Findings):
    """What `validate` found.

    Each table is a list of dicts, from the method of its name. `to_pandas` and `to_table` take "predictions",
    "statistics", "shape", "member_type", "source", "bias", "worst", "curve_statistics" or "curve_scores".

    Attributes:
        predictors: the names of those scored on peaks, in order.
        verdict: which errs least on the peaks that all score, and whether that could be chance.
        curve_verdict: the same for whole curves, or "" if none was scored.
        cautions, curve_cautions: reasons to doubt the figures of peaks, and those of curves.
    """

    _column_units = PROPERTY_UNITS

    def __init__(self, contents: Contents, files: Iterable[object]) -> None:
        self._contents, self._card, self._files = contents, contents.peaks, files
        self.predictors = list(self._card.predictions)
        self.verdict = self._card.verdict() if self._card.ids else "No row has a measured peak."
        self.curve_verdict = " ".join(contents.curves.verdicts()) if contents.curves else ""
        self.cautions, self.curve_cautions = contents.cautions, contents.curve_cautions

    def statistics(self, by: str | None = None, *, common: bool = False) -> list[Record]:
        """Of peaks: overall, or by "shape", "member_type" or "source". `common` keeps rows that all score."""
        if by is not None and by not in self._card.groups:
            raise unknown_name("grouping", by, self._card.groups)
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
        if by is not None and by not in self._curves.groups:
            raise unknown_name("grouping", by, self._curves.groups)
        return self._curves.statistics(by, common=common)

    def curve_scores(self) -> list[Record]:
        """Every curve under every model, with the corrections made to it and any warnings."""
        return self._curves.rows()

    def report(self, path: FilePath, *, units: UnitsLike = None) -> Path:
        """Write one .html file, or a folder that also has the tables and figures. Returns the page."""
        from cfst.report.page import write_report

        return write_report(self._contents, Path(path), get_units(units), self._inputs())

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
        from cfst.plots.canvas import finish
        from cfst.plots.comparison import plot_overlays
        from cfst.plots.validation import plot_bias, plot_parities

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

    def _tables(self) -> Mapping[str, Callable[[], Records]]:
        whole = (
            self.predictions,
            self.statistics,
            self.bias,
            self.worst,
            self.curve_statistics,
            self.curve_scores,
        )
        grouped = {by: partial(self.statistics, by) for by in GROUPINGS.values() if by}
        return {table.__name__: table for table in whole} | grouped

    def _text(self, units: Units, groupings: Iterable[str] = ()) -> str:
        return blocks_as_text(self._blocks(units, groupings))

    def _blocks(self, units: Units, groupings: Iterable[str] = ()) -> list[Block]:
        peaks = self._peak_blocks(groupings) if self._card.ids else []
        return peaks + (self._curve_blocks(groupings) if self._contents.curves else [])

    def _peak_blocks(self, groupings: Iterable[str]) -> list[Block]:
        card = self._card
        blocks: list[Block] = [
            [f"{self._contents.title}: {len(card.ids):,} rows"],
            _compact(card.statistics()),
        ]
        if card.coverage_differs and card.common.any():
            blocks += [["On the rows that all score:"], _compact(card.statistics(common=True))]
        blocks += [_compact(self.statistics(by)) for by in groupings]
        return [*blocks, _not_scored(card.unscored()), [PEAK_LEGEND], [self.verdict, *self.cautions]]

    def _curve_blocks(self, groupings: Iterable[str]) -> list[Block]:
        card = self._curves

        def table(by: str | None = None, common: bool = False) -> Records:
            records = self._contents.noted(card.statistics(by, common=common))
            return without_empty(records, "not_covered", "failed", "note")

        blocks: list[Block] = [[f"{self._contents.curve_title}: {len(card.ids):,} whole curves"], table()]
        if card.coverage_differs:
            blocks += [["On the curves that all score:"], table(common=True)]
        blocks += [table(by) for by in groupings if by in card.groups]
        return [
            *blocks,
            _not_scored(card.unscored()),
            [CURVE_LEGEND],
            [*card.verdicts(), *(text for text in self.curve_cautions if text not in self.cautions)],
        ]


def validate(
    tests: "Tests | Library" = None,
    *,
    model: Models = None,
    method: str | Iterable[str] | None = None,
    curves: Curves | bool = None,
    remove_rig: bool | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    **settings: Any,
) -> Validation:
    """Score fibre models and design formulas side by side on peak loads, and the models on whole curves.

    Args:
        tests: a table, a DataFrame, specimens, or a folder as `measured_tests` reads it. Columns need N_test,
            and beams and cantilevers H_test or M_test. None takes the peaks of the papers' 115 tests and the
            bundled curves.
        model: one, a list, or a dict from your own labels to models.
        method: one design formula or a list. With no model or method, the default and the published models.
        curves: a folder of curves for the table, or a dict from id to curve. False scores peaks alone.
        remove_rig: whether to take the machine's flexibility out of axial records. By default that is done
            where the table's column `gauge` says platens or unknown.
        sheet, columns, units: as for `read_specimens` and `read_curve`.
        settings: as for `simulate`.

    Returns:
        A Validation.

    Examples:
        >>> import cfst
        >>> stubs = cfst.validate(model="sakino").curve_statistics()[0]
        >>> stubs["predictor"], stubs["n"], round(stubs["gap"], 1)
        ('sakino', 89, 9.3)
    """
    methods = list(dict.fromkeys([method] if isinstance(method, str) else method or ()))
    for name in methods:
        get_method(name)
    models = labelled_models(model, default=() if methods else DEFAULT_MODELS)
    chosen = make_settings(settings)
    given = None if isinstance(curves, bool) else curves
    library = as_library(tests, given, sheet=sheet, columns=columns, units=units)
    rows = library._peak_rows()

    peaks = PeakPredictor(rows, chosen)
    predictions = {name: peaks(each) for name, each in models.items()}
    for name in methods:
        label = f"{name} formula" if name in predictions or name in DEFAULT_MODELS else name
        predictions[label] = predict(rows, method=name)
    card = Scorecard(rows, predictions)
    cautions = [text for name, each in models.items() if (text := fitted_caution(name, each))]
    cautions += [*unchecked_cautions(models, rows), *unmodelled_cautions(rows), *_unit_slips(card)]
    title = "The papers' tests" if tests is None else library._title
    contents = Contents(title, card, cautions, library._notes())

    measured = measured_tests() if tests is None and not given and models and curves is not False else library
    if models and curves is not False and (measured.tests or measured.unread):
        if len(models) == 1 and measured.folder == BUNDLED:
            models = _with_references(models)
        curve_set = CurveSet(measured.tests, every=True, remove_rig=remove_rig, settings=chosen)
        _add_curves(contents, measured, curve_set, models)
    elif given:
        raise InputError("a design formula gives no curve; name a model to score the curves with")
    elif remove_rig is not None:
        raise InputError("--remove-rig (remove_rig) is for measured curves, and none is scored")
    if not card.contenders and not (contents.curves and contents.curves.any_scored):
        reasons = [*card.unscored(), *(contents.curves.unscored() if contents.curves else ())]
        raise InputError(f"{title}: no row could be scored. {_reason(reasons[0]) if reasons else ''}".strip())
    contents.definitions |= {name: each.describe() for name, each in models.items()}
    if models:
        contents.definitions["Solver settings"] = json.dumps(asdict(chosen))
    return Validation(contents, [*library._inputs(), *measured._inputs(), *model_files(models.values())])


def _with_references(models: dict[str, Model]) -> dict[str, Model]:
    """A lone model's gap says little, so the usual ones are set beside it."""
    ((label, own),) = models.items()
    usual = labelled_models(DEFAULT_MODELS).items()
    return models | {
        name: each for name, each in usual if name != label and each.describe() != own.describe()
    }


def _add_curves(contents: Contents, library: Library, curves: CurveSet, models: Mapping[str, Model]) -> None:
    specimens = [test.specimen for test in curves.tests]
    contents.curves = CurveCard(curves, models, library.unread)
    contents.curve_title, bundled = library._title, library.folder == BUNDLED
    cautions = contents.curve_cautions
    for name, model in models.items():
        if unchecked_cautions({name: model}, specimens):
            contents.unchecked.add(name)
        if bundled and fitted_to_library(model):
            contents.fitted.add(name)
            cautions.append(
                f"The bundled stub and member curves helped to shape {name}, so its figures on them flatter "
                "it. The manual's page on the calibrated model has figures for programmes left out."
            )
        elif model._values or (not bundled and fitted_to_library(model)):
            cautions.append(fitted_caution(name, model))
    cautions += [*unchecked_cautions(models, specimens), *unmodelled_cautions(specimens)]
    if count := sum(test.rig_removed for test in curves.prepared):
        cautions.append(
            f"The seating toe and any of the rig's flexibility were taken out of {count:,} of the records, "
            "so their rise is no test of a model's stiffness. --no-remove-rig (remove_rig=False) keeps them."
        )
    if bundled:
        cautions.append(CREDIT)


def _unit_slips(card: Scorecard) -> list[str]:
    """A caution if some test is so far from every prediction that its unit is in doubt."""
    ratios = np.array(list(card.ratios.values()))
    near = (ratios <= FAR_FROM_TEST) & (ratios >= 1 / FAR_FROM_TEST)
    far = np.flatnonzero(np.isfinite(ratios).any(axis=0) & ~near.any(axis=0))
    if not len(far):
        return []
    return [
        f"The measured value of {first_and_others([card.ids[i] for i in far])} is over "
        f"{FAR_FROM_TEST} times from every prediction, and is counted all the same. "
        "Is it in kN, or for a beam in kN·m?"
    ]


def _check_panels(ax: "Axes | None", count: int) -> None:
    if ax is not None and count > 1:
        raise InputError("this figure has several panels, so it cannot be drawn on one `ax`")


def _compact(records: Records) -> Records:
    return without_empty(records, "untested")


def _not_scored(reasons: list[Record]) -> list[str]:
    lines = [f"  {_reason(record)}" for record in reasons[:SHOWN_REASONS]]
    if len(reasons) > SHOWN_REASONS:
        lines.append(f"  and {len(reasons) - SHOWN_REASONS:,} more reasons, in the report")
    return ["Not scored:", *lines] if lines else []


def _reason(record: Record) -> str:
    others = f" and {record['rows'] - 1:,} more" if record["rows"] > 1 else ""
    return f"{record['predictor']}, {record['first'] or 'a row'}{others}: {record['message']}"
