"""Score models and design formulas on a table of tests."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from cfst.api.batches import make_settings
from cfst.api.workbench_inputs import Models, Tests, fitted_caution, labelled_models
from cfst.report.tables import as_text, paragraphs, save_records
from cfst.store.targets import check_target
from cfst.tables.specimens import as_rows
from materials.errors import InputError, unknown_name
from solvers.cautions import FAR_FROM_TEST
from validation.predictors import predict
from validation.scorecard import Record, Scorecard

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# zhou covers circles only, and alone it would shrink the common rows to those.
DEFAULT_MODELS = (None, "han", "zhou+han", "liang", "sakino")
SHOWN_REASONS = 8
LEGEND = (
    "Mean, median and COV are of measured/predicted. MAPE: mean |predicted − measured|/measured. "
    "±10 %: percentage of tests within 10 %. Rows out of range are scored, and counted in n."
)


class Validation:
    """What `validate` found. Each table is a list of dicts, which `pandas.DataFrame` takes as it is.

    predictors: their names, in order.
    verdict: which errs least on the rows that all score, and whether that could be chance.
    cautions: reasons to doubt the figures.
    """

    def __init__(
        self, card: Scorecard, title: str, cautions: list[str], notes: list[str], definitions: dict[str, str]
    ) -> None:
        self._card, self._title, self._notes, self._definitions = card, title, notes, definitions
        self.predictors = list(card.predictions)
        self.verdict = card.verdict()
        self.cautions = cautions

    def statistics(self, by: str | None = None, *, common: bool = False) -> list[Record]:
        """Overall, or by "shape", "member_type" or "source"; `common` keeps the rows that all score."""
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

    def to_csv(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write `predictions()`."""
        check_target(Path(path), overwrite=overwrite)
        save_records(path, self.predictions())

    def report(self, path: str | PathLike[str]) -> Path:
        """Write one .html file, or a folder that also has the tables and figures. Returns the page."""
        from cfst.report.page import Preamble, write_report

        preamble = Preamble(self._title, self.cautions, self._notes, self._definitions)
        return write_report(self._card, preamble, Path(path))

    def plot(
        self, kind: str = "parity", *, path: str | PathLike[str] | None = None, ax: "Axes | None" = None
    ) -> "Figure":
        """Draw "parity" (loads, or moments if there are only beams), "beams" or "bias".

        `ax` takes the parity plot of a single predictor.
        """
        from cfst.plots.canvas import finish
        from cfst.plots.validation import plot_bias, plot_parities

        if kind not in ("parity", "beams", "bias"):
            raise unknown_name("plot", kind, ("parity", "beams", "bias"))
        if ax is not None and (kind == "bias" or len(self._card.contenders) > 1):
            raise InputError("this figure has several panels, so it cannot be drawn on one `ax`")
        if kind == "bias":
            return finish(plot_bias(self._card), path)
        figure = plot_parities(self._card, beams=False, ax=ax) if kind == "parity" else None
        figure = figure or plot_parities(self._card, beams=True, ax=ax)
        if figure is None:
            raise InputError("no beam was scored")
        return finish(figure, path)

    def __repr__(self) -> str:
        return self._text()

    def _text(self, groupings: Iterable[str] = ()) -> str:
        card = self._card
        parts = [f"{self._title}: {len(card.ids):,} rows", _compact(card.statistics())]
        if card.coverage_differs and card.common.any():
            parts += ["On the rows that all score:\n" + _compact(card.statistics(common=True))]
        parts += [_compact(self.statistics(by)) for by in groupings]
        if reasons := card.unscored():
            lines = [_reason(record) for record in reasons[:SHOWN_REASONS]]
            if len(reasons) > SHOWN_REASONS:
                lines.append(f"and {len(reasons) - SHOWN_REASONS:,} more reasons, in the report and the CSV")
            parts += ["Not scored:\n" + paragraphs(lines, "  ")]
        return "\n\n".join([*parts, paragraphs([LEGEND]), paragraphs([self.verdict, *self.cautions])])


def validate(
    tests: Tests = None,
    *,
    model: Models = None,
    method: str | Iterable[str] | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    **settings: Any,
) -> Validation:
    """Score fibre models and design formulas side by side.

    tests: a table's path, or specimens with N_test (beams: M_test). None: the 115 bundled tests.
    model, method: one or a list of each. With neither, the default model and the published ones.
    settings: as for `simulate`.
    """
    from validation.codes import get_method

    methods = list(dict.fromkeys([method] if isinstance(method, str) else method or ()))
    for name in methods:
        get_method(name)
    models = labelled_models(model, default=() if methods else DEFAULT_MODELS)
    chosen = make_settings(settings)
    rows = as_rows(tests, sheet=sheet, columns=columns, units=units)
    path = getattr(rows, "path", None)
    title = "The papers' tests" if tests is None else Path(path).name if path else "Tests"

    predictions = {name: predict(rows, model=each, settings=chosen) for name, each in models.items()}
    definitions = {name: each.describe() for name, each in models.items()}
    for name in methods:
        label = f"{name} formula" if name in predictions or name in DEFAULT_MODELS else name
        predictions[label] = predict(rows, method=name)
    if models:
        definitions["Solver settings"] = json.dumps(asdict(chosen))
    card = Scorecard(rows, predictions)
    if not card.contenders:
        reasons = card.unscored()
        raise InputError(f"{title}: no row could be scored. {_reason(reasons[0]) if reasons else ''}".strip())
    cautions = [text for name, each in models.items() if (text := fitted_caution(name, each))]
    return Validation(
        card, title, cautions + _unit_slips(card), list(getattr(rows, "notes", ())), definitions
    )


def _unit_slips(card: Scorecard) -> list[str]:
    """A caution if some test is so far from every prediction that its unit is in doubt."""
    ratios = np.array(list(card.ratios.values()))
    near = (ratios <= FAR_FROM_TEST) & (ratios >= 1 / FAR_FROM_TEST)
    far = np.flatnonzero(np.isfinite(ratios).any(axis=0) & ~near.any(axis=0))
    if not len(far):
        return []
    others = f" and {len(far) - 1:,} more" if len(far) > 1 else ""
    return [
        f"The measured value of {card.ids[far[0]] or 'a row'}{others} is over {FAR_FROM_TEST} times from "
        "every prediction, and is counted all the same. Is it in kN, or for a beam in kN·m?"
    ]


def _compact(records: list[Record]) -> str:
    """The table without `untested`, where that is zero throughout."""
    if any(record["untested"] for record in records):
        return as_text(records)
    return as_text([{key: value for key, value in r.items() if key != "untested"} for r in records])


def _reason(record: Record) -> str:
    others = f" and {record['rows'] - 1:,} more" if record["rows"] > 1 else ""
    return f"{record['predictor']}, {record['first'] or 'a row'}{others}: {record['message']}"
