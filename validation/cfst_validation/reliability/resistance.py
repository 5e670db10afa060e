"""The resistance function g(x, Θ) of a formula or a fibre model, over a fixed list of specimens."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat

import numpy as np

from cfst_common.arrays import Array
from cfst_common.errors import NotCoveredError
from cfst_fibre.models.model import Model
from cfst_fibre.specimens.member import Rejected
from cfst_validation.codes import get_method
from cfst_validation.codes.evaluation import load_capacity, moment_capacity
from cfst_validation.codes.method import NOMINAL, Factors, Method, Working
from cfst_validation.reliability.variables import scaled
from cfst_validation.scoring.predictors import Predictions, Row, is_beam, predict

_WEAKER_CONCRETE = 0.8


class Resistance:
    """Load in kN, or a beam's moment in kN·m; NaN where a specimen has no answer."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self.rows = rows

    def __call__(self, factors: Factors = NOMINAL) -> Array:
        return self.each(range(len(self.rows)), repeat(factors, len(self.rows)))

    def each(self, index: Iterable[int], factors: Iterable[Factors]) -> Array:
        """The chosen specimens, each with factors of its own."""
        return np.array([self._one(i, own) for i, own in zip(index, factors, strict=True)])

    def _one(self, i: int, factors: Factors) -> float:
        raise NotImplementedError


class FormulaResistance(Resistance):
    def __init__(self, rows: Sequence[Row], method: Method) -> None:
        super().__init__(rows)
        self._method = method

    def _one(self, i: int, factors: Factors) -> float:
        row = self.rows[i]
        if isinstance(row, Rejected):
            return math.nan
        rule = moment_capacity if is_beam(row) else load_capacity
        try:
            return rule(self._method, row, factors, Working())
        except NotCoveredError:
            return math.nan


class ModelResistance(Resistance):
    """φc acts on the share of the capacity that follows fc, and φ on the rest.

    That is φ·As·fy + φc·Ac·fc for a stub that adds its parts. Factoring the strengths instead
    would leave a column that buckles elastically with no reduction at all.
    """

    def __init__(self, rows: Sequence[Row], predictor: "Predictor") -> None:
        super().__init__(rows)
        self._predictor = predictor
        self._nominal = predictor.predict(rows).predicted

    @cached_property
    def _concrete_share(self) -> Array:
        weaker = self._predictor.predict([scaled(row, fc=_WEAKER_CONCRETE) for row in self.rows]).predicted
        return np.clip((1 - weaker / self._nominal) / (1 - _WEAKER_CONCRETE), 0.0, 1.0)

    def _one(self, i: int, factors: Factors) -> float:
        share = 0.0 if factors.phi == factors.phi_c else self._concrete_share[i]
        return self._nominal[i] * (factors.phi + share * (factors.phi_c - factors.phi))


@dataclass(frozen=True, kw_only=True)
class Predictor:
    """A design formula if `method` is named, and otherwise a fibre model."""

    method: str | None = None
    model: Model | None = None

    def predict(self, rows: Sequence[Row]) -> Predictions:
        return predict(rows, model=self.model, method=self.method)

    def resistance(self, rows: Sequence[Row]) -> Resistance:
        if self.method is None:
            return ModelResistance(rows, self)
        return FormulaResistance(rows, get_method(self.method))
