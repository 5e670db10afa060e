"""Predictions corrected by tests of the same programme."""

from collections.abc import Sequence

import numpy as np

from cfst.output.sheet import Sheet
from cfst.reading.specimens import Entry
from cfst_common.errors import InputError
from cfst_common.units import Units
from cfst_fibre.models.model import Model
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.fitting.anchoring import FACTORS, Anchoring, anchor_on
from cfst_validation.scoring.predictors import is_beam, predict


class Anchored:
    """An anchoring, with the tests that it used and what its user should be told."""

    def __init__(self, rows: Sequence[Entry], model: Model) -> None:
        found = predict(rows, model=model)
        reasons = np.where(found.status == "ok", "it has no measured peak", found.message)
        usable = np.isfinite(found.measured + found.predicted)
        names = [row.id or f"test {number}" for number, row in enumerate(rows, 1)]
        self.left_out = [
            f"{name}: {why}" for name, why, ok in zip(names, reasons, usable, strict=True) if not ok
        ]
        self.tests = [row for row, ok in zip(rows, usable, strict=True) if ok and isinstance(row, Specimen)]
        if not self.tests:
            raise InputError(f"there is no test to anchor on. {_some(self.left_out)}".strip())
        self.names = np.array(names, dtype=object)[usable]
        self.warnings = found.warnings[usable]
        self.base = model
        self.found: Anchoring = anchor_on(self.tests, model)

    def cautions(self) -> list[str]:
        cautions = [f"left out of the anchoring: {_some(self.left_out)}"] if self.left_out else []
        ratios, wild = self.found.measured / self.found.after, self.found.weights < _DISCOUNTED
        if wild.any():
            listed = [f"{name} ({x:.2f})" for name, x in zip(self.names[wild], ratios[wild], strict=True)]
            cautions.append(f"discounted, as measured/predicted stays far from 1: {_some(listed)}")
        if (count := len({test.source for test in self.tests if test.source})) > 1:
            cautions.append(f"the tests name {count} programmes, and anchoring takes them all as one")
        if self.base._anchored:
            cautions.append("the model was anchored already: anchor its base on all your tests at once")
        return cautions

    def sheet(self, units: Units) -> Sheet:
        """A row for each test, with the factors and intervals below."""
        found, model = self.found, self.found.model
        kinds = ["kN·m" if is_beam(test) else "kN" for test in self.tests]
        columns = {
            "id": self.names,
            "measured": [
                units.outward(x, unit) for x, unit in zip(found.measured.tolist(), kinds, strict=True)
            ],
            "unit": [units.name(unit) for unit in kinds],
            "ratio before": found.measured / found.before,
            "ratio after": found.measured / found.after,
            "weight": found.weights,
            "warnings": self.warnings,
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
        count = f"{len(self.tests):,} test{'s' * (len(self.tests) > 1)}"
        title = f"{self.base.name}, anchored on {count}. Ratios are measured/predicted."
        formats = {"ratio before": ".3f", "ratio after": ".3f", "weight": ".2f"}
        return Sheet(columns, title=title, notes=notes, formats=formats).without_blank_columns()


_DISCOUNTED = 0.3  # the weight under which a test is pointed out
_NAMED = 5


def _some(texts: Sequence[str]) -> str:
    more = [f"and {len(texts) - _NAMED:,} more"] if len(texts) > _NAMED else []
    return "; ".join([*texts[:_NAMED], *more])
