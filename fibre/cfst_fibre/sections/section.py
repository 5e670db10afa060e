"""Sections of any shape, from polygons and bars, and columns made of them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, combinations
from typing import Any

import numpy as np
import shapely
from shapely.geometry.polygon import orient

from cfst_common.arrays import Array
from cfst_common.errors import CfstError, InputError
from cfst_fibre.columns import Columns
from cfst_fibre.sections.polygon_sections import DrawnSection
from cfst_fibre.specimens.checks import Rule, member_rules, number_rules
from cfst_fibre.specimens.member import Member, check_number, check_positive, enforce
from cfst_materials.law import StressStrain

_COMPARED_STRAIN = 0.25  # as far as any path reaches

MOST_PARTS = 500
# Faces that should coincide may miss by rounding.
_SLIVER = 1e-7
_BAR_SIDES = 24


def _check_law(owner: str, law: Any) -> None:
    if not isinstance(law, StressStrain):
        raise InputError(f"{owner}: law must be a cfst.Law, not {type(law).__name__}")


@dataclass(frozen=True)
class Region:
    """A shapely Polygon or MultiPolygon in mm, holes allowed, and the law of its material.

    Examples:
        >>> import shapely
        >>> plate = cfst.Region(shapely.box(0, 0, 200, 10), cfst.Law.elastic_plastic(fy=355))
    """

    polygon: Any
    law: StressStrain
    name: str = ""


@dataclass(frozen=True)
class Bar:
    """A reinforcing bar centred on (x, y), in mm. It displaces the concrete that it lies in.

    Examples:
        >>> bar = cfst.Bar(50, 50, 20, cfst.Law.elastic_plastic(fy=500))
    """

    x: float
    y: float
    diameter: float
    law: StressStrain
    name: str = ""

    def _polygon(self) -> Any:
        """A regular polygon of the bar's exact area."""
        angle = 2 * math.pi / _BAR_SIDES
        radius = self.diameter / 2 * math.sqrt(angle / math.sin(angle))
        turns = angle * np.arange(_BAR_SIDES)
        return shapely.Polygon(
            np.stack([self.x + radius * np.cos(turns), self.y + radius * np.sin(turns)], axis=1)
        )


@dataclass(frozen=True)
class Section:
    """Regions and bars. Loads and moments refer to the centroid of their whole area; y is the depth.

    Args:
        regions: polygons that do not overlap, each with its law.
        bars: reinforcing bars, which must lie in concrete.
        unloading: whether a fibre whose strain reverses unloads elastically.

    Examples:
        >>> import shapely
        >>> outer, core = shapely.box(0, 0, 200, 200), shapely.box(6, 6, 194, 194)
        >>> steel, concrete = cfst.Law.elastic_plastic(fy=355), cfst.Law.unconfined(fc=40)
        >>> cfst.Section([cfst.Region(outer - core, steel), cfst.Region(core, concrete)]).area
        40000.0
    """

    regions: Sequence[Region]
    bars: Sequence[Bar] = ()
    unloading: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "regions", tuple(self.regions))
        object.__setattr__(self, "bars", tuple(self.bars))
        if not self.regions or len(self.regions) + len(self.bars) > MOST_PARTS:
            raise InputError(f"a section needs a region, and at most {MOST_PARTS} regions and bars")
        regions = [
            (self._named("region", i, region, Region), region) for i, region in enumerate(self.regions)
        ]
        bars = [(self._named("bar", i, bar, Bar), bar) for i, bar in enumerate(self.bars)]
        for name, region in regions:
            _check_polygon(name, region.polygon)
        for name, bar in bars:
            check_number(f"{name}: x", bar.x)
            check_number(f"{name}: y", bar.y)
            check_positive(f"{name}: diameter", bar.diameter)
        _refuse_overlaps([(name, region.polygon) for name, region in regions])
        _refuse_overlaps([(name, shapely.Point(bar.x, bar.y).buffer(bar.diameter / 2)) for name, bar in bars])
        concrete = shapely.union_all([r.polygon for r in self.regions if r.law.material == "concrete"])
        for name, bar in bars:
            # The allowance lets a bar touch the tube.
            if shapely.difference(bar._polygon(), concrete).area > 0.01 * bar._polygon().area:
                raise InputError(f"{name} at ({bar.x:g}, {bar.y:g}) does not lie wholly in concrete")
        if not 10 <= math.sqrt(self._hull.area) <= 20_000:
            raise InputError(
                f"the section spans {math.sqrt(self._hull.area):.3g} mm; are its coordinates in mm?"
            )

    @staticmethod
    def _named(kind: str, index: int, part: Any, expected: type) -> str:
        if not isinstance(part, expected):
            raise InputError(
                f"{kind} {index + 1} must be a cfst.{expected.__name__}, not {type(part).__name__}"
            )
        name = f"{kind} {part.name!r}" if part.name else f"{kind} {index + 1}"  # type: ignore[attr-defined]
        _check_law(name, part.law)  # type: ignore[attr-defined]
        return name

    @cached_property
    def _drawn(self) -> DrawnSection:
        """Each law with all of its polygons, and the bars cut out of the concrete."""
        bars = [(bar._polygon(), bar.law) for bar in self.bars]
        holes = shapely.union_all([polygon for polygon, _ in bars])
        by_kind: dict[tuple[StressStrain, bool], list[Any]] = {}
        first_like = _first_of_each([*(region.law for region in self.regions), *(law for _, law in bars)])
        for region in self.regions:
            polygon = shapely.difference(region.polygon, holes)
            by_kind.setdefault((first_like[region.law], False), []).append(polygon)
        for polygon, law in bars:
            by_kind.setdefault((first_like[law], True), []).append(polygon)
        return DrawnSection(
            hull=_loops([self._hull])[:-1] - self.centroid,
            loops=[_loops(polygons) - self.centroid for polygons in by_kind.values()],
            laws=[law for law, _ in by_kind],
            is_bars=tuple(is_bars for _, is_bars in by_kind),
            unloading=self.unloading,
        )

    @property
    def _layout(self) -> tuple[Any, ...]:
        """Sections with the same layout are solved together."""
        laws = self._drawn.laws
        return (
            self.unloading,
            self._drawn.is_bars,
            *((law.name, law.material, law._memory.memory, *law._memory.values) for law in laws),
        )

    @cached_property
    def _hull(self) -> Any:
        return shapely.GeometryCollection([region.polygon for region in self.regions]).convex_hull

    @property
    def area(self) -> float:
        """Of all regions, mm²."""
        return float(sum(region.polygon.area for region in self.regions))

    @property
    def centroid(self) -> tuple[float, float]:
        """(x, y) of the whole area, mm."""
        point = shapely.GeometryCollection([region.polygon for region in self.regions]).centroid
        return point.x, point.y


def _first_of_each(laws: list[StressStrain]) -> dict[StressStrain, StressStrain]:
    """Each law's first equal. Equal laws make one part, or four like bars would not look symmetric."""
    by_content: dict[Any, StressStrain] = {}
    first = {}
    for law in dict.fromkeys(laws):
        try:
            curve = [values.tobytes() for values in law._tabulate(_COMPARED_STRAIN)]
            content: Any = (law.name, law.material, repr(law._memory), *curve)
        except CfstError:
            content = law
        first[law] = by_content.setdefault(content, law)
    return first


def _loops(polygons: list[Any]) -> Array:
    """Outsides anticlockwise and holes clockwise, each followed by NaN."""
    rings = shapely.get_rings([orient(piece) for piece in shapely.get_parts(polygons)])
    return np.vstack([points for ring in rings for points in (ring.coords, [(np.nan, np.nan)])])


def _check_polygon(name: str, polygon: Any) -> None:
    if not isinstance(polygon, shapely.Polygon | shapely.MultiPolygon):
        raise InputError(f"{name} must be a shapely Polygon or MultiPolygon, not {type(polygon).__name__}")
    if not polygon.is_valid:
        raise InputError(f"{name} is not a valid polygon: {shapely.is_valid_reason(polygon)}")
    if not polygon.area > 0:
        raise InputError(f"{name} has no area")


def _refuse_overlaps(named: list[tuple[str, Any]]) -> None:
    for (first_name, first), (second_name, second) in combinations(named, 2):
        shared = shapely.intersection(first, second).area
        if shared > _SLIVER * min(first.area, second.area):
            raise InputError(f"{first_name} and {second_name} overlap by {shared:.4g} mm²")


@dataclass(frozen=True, kw_only=True, repr=False)
class Column(Member):
    """A member of any `Section`, with the length, ends and loading that `Specimen` describes.

    `e` runs along the section's y and `e_lateral` along its x, from its centroid. The bow is L/1000
    unless given. Deflections and moments come out along and across the larger end eccentricity,
    or the direction of buckling if there is none.

    Examples:
        >>> import shapely
        >>> bar = cfst.Section([cfst.Region(shapely.box(0, 0, 100, 100), cfst.Law.elastic_plastic(fy=355))])
        >>> round(cfst.simulate(cfst.Column(section=bar, L=300)).N_max)
        3550
    """

    section: Section

    def __post_init__(self, units: str | None) -> None:
        if not isinstance(self.section, Section):
            raise InputError(f"section must be a cfst.Section, not {type(self.section).__name__}")
        self._settle(units)
        row = self._columns()
        enforce(self._rules(row), row)

    def _rules(self, s: Columns) -> Iterable[Rule]:
        """For one member of this section, or a batch of them."""
        return chain(number_rules(s), member_rules(s, math.sqrt(self.section._hull.area)))
