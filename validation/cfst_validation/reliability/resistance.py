"""The resistance function g(x, Θ) of a formula or a fibre model, over a fixed batch of specimens."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cfst_common.arrays import Array
from cfst_fibre.models.model import Model
from cfst_fibre.specimens.batch import Batch
from cfst_validation.codes import get_method
from cfst_validation.codes.evaluation import load_capacity, moment_capacity
from cfst_validation.codes.members import alike_members, own_rows
from cfst_validation.codes.method import Factors, Method
from cfst_validation.codes.working import Working
from cfst_validation.reliability.variables import scaled
from cfst_validation.scoring.predictors import Predictions, peak_kinds, predict

_WEAKER_CONCRETE = 0.8

# Each row's load in kN, or a beam's moment in kN·m; NaN where it has no answer.
# A factor is one number, or a column with a value for each row.
Resistance = Callable[[Factors], Array]


@dataclass(frozen=True, kw_only=True)
class Predictor:
    """A design formula if `method` is named, and otherwise a fibre model."""

    method: str | None = None
    model: Model | None = None

    def predict(self, batch: Batch) -> Predictions:
        return predict(batch, model=self.model, method=self.method)

    def resistance(self, batch: Batch) -> Resistance:
        if self.method is None:
            return ModelResistance(batch, self)
        return FormulaResistance(batch, get_method(self.method))


class FormulaResistance:
    def __init__(self, batch: Batch, method: Method) -> None:
        self._method, self._count = method, len(batch)
        self._groups = []
        beams = peak_kinds(batch) == "M"
        for rule, mask in ((load_capacity, ~beams), (moment_capacity, beams)):
            chosen = np.flatnonzero(mask)
            self._groups += [(rule, chosen[rows], s) for rows, s in alike_members(batch[chosen])]

    def __call__(self, factors: Factors) -> Array:
        g = np.full(self._count, np.nan)
        phi, phi_c = np.full(self._count, factors.phi), np.full(self._count, factors.phi_c)
        for rule, rows, s in self._groups:
            own = replace(factors, phi=own_rows(phi, rows), phi_c=own_rows(phi_c, rows))
            g[rows] = rule(self._method, s, own, Working(len(rows)))
        return g


class ModelResistance:
    """φc acts on the share of the capacity that follows fc, and φ on the rest.

    That is φ·As·fy + φc·Ac·fc for a stub that adds its parts. Factoring the strengths instead
    would leave a column that buckles elastically with no reduction at all.
    """

    def __init__(self, batch: Batch, predictor: Predictor) -> None:
        self._batch, self._predictor = batch, predictor
        self._nominal = predictor.predict(batch).predicted

    @cached_property
    def _concrete_share(self) -> Array:
        weaker = self._predictor.predict(scaled(self._batch, fc=_WEAKER_CONCRETE)).predicted
        return np.clip((1 - weaker / self._nominal) / (1 - _WEAKER_CONCRETE), 0.0, 1.0)

    def __call__(self, factors: Factors) -> Array:
        share = 0.0 if np.all(factors.phi == factors.phi_c) else self._concrete_share
        return self._nominal * (factors.phi + share * (factors.phi_c - factors.phi))
