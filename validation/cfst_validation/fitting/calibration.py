"""Judging a calibrated model by test programmes that its fit never saw."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_fibre.models.model import Model
from cfst_fibre.specimens.specimen import Specimen
from cfst_materials.concrete.modulus import eurocode_modulus
from cfst_validation.fitting.search import assign_folds
from cfst_validation.scoring.curve_scores import CurveScores, CurveSet
from cfst_validation.scoring.predictors import measured_peaks, predict

# Sources that report the same tests, or tests cut from the same tubes. Names in lower case are the curves'.
REPEATED = (
    ("Chen et al. 2005", "Zhang et al. 2006"),
    ("Du et al. 2016a", "Du et al. 2017"),
    ("Guo et al. 2005", "Zhang & Guo 2007"),
    ("Han & Yang 2003", "Han et al. 2004"),
    ("Han & Yao 2003a", "Han & Yao 2003b"),
    ("Lee et al. 2017", "Lee et al. 2019"),
    ("Romero et al. 2017", "romero-2017"),
    ("Sakino et al. 2004", "Fujimoto et al. 2004", "sakino-2004"),
    ("Schneider 1998", "schneider-1998"),
    ("Tan et al. 1999", "tan-2000"),
    ("Tang et al. 1982", "Zhong & Wang 1978"),
    ("Wang et al. 2017a", "Wang et al. 2016", "wang-wj-2017"),
    ("Wei et al. 2020", "Luo et al. 2022"),
    ("Xiong et al. 2017a", "xiong-2017"),
    ("Ye 2001", "Zhang et al. 2004b"),
    ("Yu et al. 2007", "yu-2007"),
)
_FIRST_NAME = {name: names[0] for names in REPEATED for name in names}
_MEMBER_TYPES = ("stub", "column", "beam-column", "beam", "cantilever")
_PERCENTILES = (5, 95)
_BORROWED = 3  # programmes

Group = tuple[str, str]
Interval = tuple[float, float]


def programmes(sources: Sequence[str] | AnyArray) -> AnyArray:
    """Each source's programme, under one name for those that repeat each other."""
    return np.array([_FIRST_NAME.get(source, source) for source in sources], dtype=object)


def deal(tests: Sequence[Specimen], curves: CurveSet, folds: int, seed: int) -> tuple[AnyArray, AnyArray]:
    """The fold of each test and of each curve. A programme's peaks and curves share one."""
    fold = assign_folds(programmes([*(test.source for test in tests), *curves.sources]), folds, seed)
    return fold[: len(tests)], fold[len(tests) :]


def could_be_pinned(specimen: Specimen) -> bool:
    """False for a test that carried more than the Euler load of its uncracked section with pinned ends."""
    if specimen.L is None or specimen.N_test is None:
        return True
    s = specimen.about_buckling_axis()
    Ecm = eurocode_modulus(s.strengths.cylinder + 8)
    euler_load = math.pi**2 * (s.Es * s.Is + float(Ecm) * s.Ic) / (s.K * specimen.L) ** 2
    return 1e3 * specimen.N_test <= euler_load


def groups_of(tests: Sequence[Specimen]) -> dict[Group, AnyArray]:
    """The mask of each (family, member type) that occurs."""
    keys = [(test.family, test.member_type) for test in tests]
    present = sorted(set(keys), key=lambda key: (key[0], _MEMBER_TYPES.index(key[1])))
    return {group: np.array([key == group for key in keys]) for group in present}


def intervals(ratios: Array, groups: Mapping[Group, AnyArray], names: AnyArray) -> dict[Group, Interval]:
    """Each group's 5th and 95th percentiles of measured/predicted. `names` has each test's programme.

    Tests of one programme err together, so a group with few programmes would get too narrow an interval.
    It therefore borrows all the other tests, which together weigh as much as three programmes of its own.
    """
    known, found = ~np.isnan(ratios), {}
    if not known.any():
        return dict.fromkeys(groups, (math.nan, math.nan))
    for group, rows in groups.items():
        own, others = rows & known, ~rows & known
        own_weight = len(set(names[own])) / max(own.sum(), 1)
        weights = np.where(own, own_weight, _BORROWED / max(others.sum(), 1))
        low, high = np.percentile(ratios[known], _PERCENTILES, weights=weights[known], method="inverted_cdf")
        found[group] = float(low), float(high)
    return found


@dataclass(frozen=True)
class Calibration:
    """`model` was fitted to everything, and `without[k]` to all but fold k. `fold` has each test's."""

    model: Model
    without: Mapping[int, Model]
    tests: Sequence[Specimen]
    fold: AnyArray

    @cached_property
    def measured(self) -> Array:
        return measured_peaks(self.tests)

    @cached_property
    def predicted(self) -> Array:
        """Each test's peak from the fit that never saw its programme; NaN where that failed."""
        peaks = np.full(len(self.tests), np.nan)
        for number in np.unique(self.fold).tolist():
            own = np.flatnonzero(self.fold == number)
            peaks[own] = predict([self.tests[i] for i in own.tolist()], model=self.without[number]).predicted
        return peaks

    @cached_property
    def groups(self) -> dict[Group, AnyArray]:
        return groups_of(self.tests)

    def intervals(self, chosen: AnyArray | bool = True) -> dict[Group, Interval]:
        """From the cross-validated ratios of the chosen tests."""
        ratios = np.where(chosen, self.measured / self.predicted, np.nan)
        return intervals(ratios, self.groups, programmes([test.source for test in self.tests]))

    def covered(self) -> AnyArray:
        """Whether each test lies in the interval that the other folds give its group."""
        ratios, inside = self.measured / self.predicted, np.zeros(len(self.tests), dtype=bool)
        for own in (self.fold == number for number in np.unique(self.fold)):
            for group, (low, high) in self.intervals(~own).items():
                inside |= own & self.groups[group] & (ratios >= low) & (ratios <= high)
        return inside

    def standard_errors(self) -> dict[str, float]:
        """Of each fitted coefficient, from how it moves as folds are left out: the jackknife."""
        folds = [model.parameters for model in self.without.values()]
        spreads = {name: np.std([values[name] for values in folds]) for name in self.model._values}
        return {name: float(spread * math.sqrt(len(folds) - 1)) for name, spread in spreads.items()}

    def curve_scores(self, curves: CurveSet, fold: AnyArray) -> CurveScores:
        """Each curve by the fit that never saw its programme. A fit to peaks lacks a fold of only curves."""
        loads = np.full_like(curves.samples.x, np.nan)
        for number in np.unique(fold).tolist():
            loads[fold == number] = curves.subset(fold == number).predict(
                self.without.get(number, self.model)
            )
        return curves.score_loads(loads)
