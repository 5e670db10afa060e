"""Predictions corrected by tests of the same programme."""

from collections.abc import Sequence

import numpy as np

from cfst.output.exit_status import SOME_FAILED, SUCCESS
from cfst.reading.specimens import Entry, as_batch
from cfst.results.tabular import Printable
from cfst_common.arrays import AnyArray
from cfst_common.cautions import Caution, Notes
from cfst_common.errors import InputError
from cfst_common.sheet import Sheet
from cfst_common.units import SI, Units
from cfst_fibre.models.model import Model
from cfst_validation.fitting.anchoring import FACTORS, Anchoring, anchor_on
from cfst_validation.properties import has_own_laws
from cfst_validation.scoring.predictors import PEAKS, peak_kinds, predict

OWN_LAWS = Caution(
    "input_ignored", "a section of polygons carries its own laws, so its test cannot update a model"
)
_DISCOUNTED = 0.3  # the weight under which a test is pointed out
_NAMED = 5


class Anchored(Printable):
    """An anchoring, with the tests that it used and what its user should be told."""

    _max_rows = 50

    def __init__(self, rows: Sequence[Entry], model: Model) -> None:
        batch = as_batch(rows)
        found = predict(batch, model=model)
        reasons = np.where(found.status == "ok", "it has no measured peak", found.message)
        usable = np.isfinite(found.measured + found.predicted)
        names = batch.id.copy()
        unnamed = np.flatnonzero(names == "")
        names[unnamed] = [f"test {row + 1}" for row in unnamed]
        self.left_out = [f"{names[row]}: {reasons[row]}" for row in np.flatnonzero(~usable)]
        if not usable.any():
            raise InputError(f"there is no test to anchor on. {_some(self.left_out)}".strip())
        self.tests, self.names, self.base = batch[usable], names[usable], model
        self.outcomes = {name: column[usable] for name, column in found.outcomes().items()}
        notes = Notes()
        notes.warn(has_own_laws(self.tests), OWN_LAWS)
        notes.write_to(self.outcomes)
        self.found: Anchoring = anchor_on(self.tests, model)

    @property
    def exit_status(self) -> int:
        return SOME_FAILED if self.left_out else SUCCESS

    def cautions(self) -> list[str]:
        cautions = [f"left out of the anchoring: {_some(self.left_out)}"] if self.left_out else []
        own_laws = has_own_laws(self.tests)
        if own_laws.any():
            cautions.append(f"{OWN_LAWS.text()}; measured/predicted is: {self._ratios(own_laws)}")
        wild = (self.found.weights < _DISCOUNTED) & ~own_laws
        if wild.any():
            cautions.append(f"discounted, as measured/predicted stays far from 1: {self._ratios(wild)}")
        programmes = set(self.tests.source[~own_laws]) - {""}
        if len(programmes) > 1:
            cautions.append(
                f"the tests name {len(programmes)} programmes, and anchoring takes them all as one"
            )
        if self.base._anchored:
            cautions.append("the model was anchored already: anchor its base on all your tests at once")
        return cautions

    def _printout(self, units: Units, max_rows: int) -> list[Sheet]:
        """A row for each test, with the factors and intervals below."""
        found, model = self.found, self.found.model
        columns = {
            "id": self.names,
            "measured": found.measured,
            "unit": [SI.name(PEAKS[kind][0]) for kind in peak_kinds(self.tests)],
            "ratio before": found.measured / found.before,
            "ratio after": found.measured / found.after,
            "weight": found.weights,
            "warnings": self.outcomes["warnings"],
            "warning_codes": self.outcomes["warning_codes"],
        }
        notes = [", ".join(f"{name} = {model.parameters[name]:.3f}" for name in FACTORS)]
        if model._scatter is None or self.base._scatter is None:
            notes.append(f"{self.base.name} has no measured intervals, so the anchored model has none.")
        else:
            notes += [
                f"90 % interval, {family} {kind}s: {new[0]:.2f}–{new[1]:.2f}, from {old[0]:.2f}–{old[1]:.2f}"
                for (family, kind), new in model._scatter.ratios.items()
                if new != (old := self.base._scatter.ratios[family, kind])
            ]
        count = "1 test" if len(self.tests) == 1 else f"{len(self.tests):,} tests"
        title = f"{self.base.name}, anchored on {count}. Ratios are measured/predicted."
        formats = {"ratio before": ".3f", "ratio after": ".3f", "weight": ".2f"}
        sheet = Sheet(columns, in_row_unit=["measured"], formats=formats, title=title, notes=notes)
        return [sheet.without_blank_columns().head(max_rows)]

    def _ratios(self, chosen: AnyArray) -> str:
        ratios = self.found.measured / self.found.after
        return _some([f"{self.names[row]} ({ratios[row]:.2f})" for row in np.flatnonzero(chosen)])


def _some(texts: Sequence[str]) -> str:
    more = [f"and {len(texts) - _NAMED:,} more"] if len(texts) > _NAMED else []
    return "; ".join([*texts[:_NAMED], *more])
