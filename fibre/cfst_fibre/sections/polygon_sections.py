"""Sections of polygons, from the points round each of their parts."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cfst_common.arrays import Array
from cfst_common.cautions import Notes
from cfst_fibre.geometry.parts import SectionPart
from cfst_fibre.models.model import Model
from cfst_fibre.sections.cross_sections import (
    CRACKED,
    SAME,
    CrossSections,
    Loading,
    PartLaws,
    Stiffness,
    Symmetry,
)
from cfst_fibre.sections.packing import PartLaw
from cfst_fibre.specimens.batch import Batch
from cfst_materials.curve import stacked
from cfst_materials.law import StressStrain

_ORDERS = np.arange(1, 13)
_STRAINS = np.geomspace(1e-4, 0.02, 200)


class Loops(NamedTuple):
    """A figure of any polygons, for each of n sections."""

    corners: Array
    area: Array

    def points(self) -> Array:
        return self.corners


class DrawnSection:
    """One section about its centroid: its convex hull, and each law with the loops round its area."""

    def __init__(
        self,
        hull: Array,
        loops: Sequence[Array],
        laws: Sequence[StressStrain],
        is_bars: tuple[bool, ...],
        unloading: bool,
    ) -> None:
        self.hull, self.loops, self.laws, self.unloading = hull, loops, laws, unloading
        self.is_bars = is_bars
        self._moments = [_moments(points) for points in loops]
        self.areas = [float(moments[0, 0]) for moments in self._moments]

    @cached_property
    def strengths(self) -> list[float]:
        """A concrete's greatest stress, and a steel's 0.2 % proof stress."""
        found = []
        for law in self.laws:
            stress = law(_STRAINS)
            unyielded = stress * _STRAINS[0] / stress[0] >= _STRAINS - 0.002
            found.append(float(stress.max() if law.material == "concrete" else stress[unyielded].max()))
        return found

    @cached_property
    def stiffness(self) -> tuple[float, float, float]:
        """As the fields of Stiffness."""
        moduli = [law(1e-5) / 1e-5 * (CRACKED if law.material == "concrete" else 1) for law in self.laws]
        total = np.tensordot(moduli, self._moments, 1)
        (least, greatest), axes = np.linalg.eigh(
            total[1:, 1:] - np.outer(total[0, 1:], total[0, 1:]) / total[0, 0]
        )
        weakest = math.degrees(math.atan2(*axes[:, 0]))
        return (
            least,
            greatest,
            round(self._narrowest() if greatest - least < SAME * greatest else weakest, 9) % 180,
        )

    def _narrowest(self) -> float:
        """For a section that is equally stiff all round, like a square; on a mirror line if it has one."""
        _, first, step = self.symmetry
        x, y = np.diff(self.hull, axis=0).T
        ways = np.arctan2(y, -x) if math.isnan(first) else np.radians(first + np.array([0.0, step]))
        widths = np.ptp(self.hull @ [np.sin(ways), np.cos(ways)], axis=0)
        return math.degrees(ways[np.argmax(widths < (1 + 10 * SAME) * widths.min())])

    @cached_property
    def symmetry(self) -> tuple[bool, float, float]:
        """As the fields of Symmetry. A line at θ is a mirror if every ∫ (y + ix)^k dA has the angle kθ."""
        radius = np.hypot(*self.hull.T).max()
        harmonics = np.array([_harmonics(points / radius) for points in self.loops])
        harmonics /= np.array(self.areas)[:, None] / radius**2
        present = np.abs(harmonics).max(axis=0) > SAME
        if not present.any():
            return True, 0.0, 0.0
        part, strongest = np.unravel_index(np.abs(harmonics).argmax(), harmonics.shape)
        order = int(_ORDERS[strongest])
        for angle in (np.angle(harmonics[part, strongest]) + np.pi * np.arange(order)) / order:
            if np.abs((harmonics * np.exp(-1j * _ORDERS * angle)).imag).max() <= SAME:
                return not present[0], math.degrees(angle), 180 / np.gcd.reduce(_ORDERS[present])
        return not present[0], math.nan, 180.0


def _sides(points: Array) -> tuple[Array, Array, Array]:
    """The ends of each side, and the signed area of its triangle with the origin."""
    drawn = ~np.isnan(points[:-1, 0] + points[1:, 0])
    start, end = points[:-1][drawn], points[1:][drawn]
    return start, end, (start[:, 0] * end[:, 1] - end[:, 0] * start[:, 1]) / 2


def _moments(points: Array) -> Array:
    """∫ (1, x, y)ᵀ (1, x, y) dA, by each triangle's three mid-sides."""
    start, end, areas = _sides(points)
    middles = np.concatenate([start, end, start + end]) / 2
    basis = np.column_stack([np.ones(len(middles)), middles])
    return (basis.T * np.tile(areas, 3) / 3) @ basis


def _harmonics(points: Array) -> Array:
    start, end, areas = _sides(points)
    a, b = start @ [1j, 1], end @ [1j, 1]
    return np.array(
        [2 * areas @ sum(a**j * b ** (k - j) for j in range(k + 1)) / (k + 1) / (k + 2) for k in _ORDERS]
    )


def _padded(loops: list[Array]) -> Array:
    """Repeating a last point adds sides of no length."""
    places = np.arange(max(map(len, loops)))
    return np.array([points[np.minimum(places, len(points) - 1)] for points in loops])


def _stacked_laws(laws: Sequence[StressStrain], reach: float) -> PartLaw:
    """One part's law in each of some sections of the same layout."""
    first = laws[0]
    values = {
        name: np.array([np.ravel(law._memory.values[name]) for law in laws]) for name in first._memory.values
    }
    curve = stacked([law._tabulate(reach) for law in laws])
    return PartLaw(curve, first._memory.memory.given(**values), first.material, first.name)


class PolygonSections(CrossSections):
    turns_with_load = True

    def __init__(self, batch: Batch) -> None:
        super().__init__(batch)
        assert batch.polygons is not None
        self._drawn: list[DrawnSection] = [column.section._drawn for column in batch.polygons]
        self.hull = Loops(_padded([own.hull for own in self._drawn]), np.zeros(len(batch)))
        areas = np.array([own.areas for own in self._drawn]).T
        self.parts = [
            SectionPart(
                law.name,
                law.material == "concrete",
                Loops(_padded([o.loops[i] for o in self._drawn]), areas[i]),
            )
            for i, law in enumerate(self._drawn[0].laws)
        ]

    def laws(self, model: Model, reach: float, loading: Loading | None = None) -> PartLaws:
        """The sections carry their own, so `model` has no say."""
        laws = [
            _stacked_laws([own.laws[part] for own in self._drawn], reach)._replace(is_loose=is_bars)
            for part, is_bars in enumerate(self._drawn[0].is_bars)
        ]
        bow = None if loading is None else loading.L / 1000
        return PartLaws(laws, self._drawn[0].unloading, "the section's own laws", Notes(), bow)

    def depth(self, degrees: Array) -> Array:
        turn, (x, y) = np.radians(degrees), self.hull.points().T
        return np.ptp(x * np.sin(turn) + y * np.cos(turn), axis=0)

    def strengths(self) -> list[Array]:
        return list(np.array([own.strengths for own in self._drawn]).T)

    def _symmetry(self) -> Symmetry:
        return Symmetry(*map(np.array, zip(*(own.symmetry for own in self._drawn), strict=True)))

    def _stiffness(self) -> Stiffness:
        return Stiffness(*np.array([own.stiffness for own in self._drawn]).T)
