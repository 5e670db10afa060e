"""What a design formula is given: the rows of a batch that it can treat alike, as columns.

A quantity is a column with a value for each row, or one NumPy number that serves them all. So it is for a
field that no row gives, and for a lone row, which is several times quicker than a column of one.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_fibre.columns import Columns, either, greater, known, lesser, rows_by_key
from cfst_fibre.fields import DEFAULTS, FIELDS, TEXT
from cfst_fibre.geometry.shapes import SHAPES
from cfst_fibre.specimens import ends
from cfst_fibre.specimens.batch import Batch
from cfst_materials.strength import Strengths, convert

# The fields in which the rows of a group never differ, besides the layout of the section.
_SHARED = ("shape", "sides", "fc_type", "steel_type", "setup")
_MOST_ROWS = 4000  # in a group; this bounds the memory of formulas that cut each section into strips


def anywhere(mask: Any) -> bool:
    """np.any that is quick on a lone row."""
    return bool(np.count_nonzero(mask) if isinstance(mask, np.ndarray) else mask)


def own_rows(column: AnyArray, rows: AnyArray) -> Any:
    """These rows of a column, in the form that `Members` holds them."""
    return column[rows[0] if len(rows) == 1 else rows]


class Members(Columns):
    """Each field of a specimen, with NaN where it is not given, and the quantities that follow from them.

    `shape`, `family`, `kind`, `fc_type`, `setup` and `concentric` are the same for every row, so a formula
    may ask about them with `if`. The areas and second moments are those of a plain filled tube.
    """

    def __init__(self, given: dict[str, Any]) -> None:
        super().__init__(given)
        self.concentric = anywhere(ends.concentric(self))

    def changed(self, **changes: Any) -> "Members":
        return Members(self.given | changes)

    @property
    def family(self) -> str:
        return SHAPES[self.shape].family

    @property
    def kind(self) -> str:
        """What a formula must cover to take the tube: circular, rectangular, octagonal, or its own shape."""
        if self.sides > 0:
            return "octagonal" if self.sides == 8 else f"{self.sides:g}-sided"
        return "rectangular" if self.shape == "square" else self.shape

    @cached_property
    def outlines(self) -> tuple[Any, Any]:
        """The tube's outer and inner faces."""
        outer = SHAPES[self.shape].outline(self)
        return outer, outer.inset(self.t)

    @cached_property
    def As(self) -> Array:
        return self.outlines[0].area - self.Ac

    @cached_property
    def Ac(self) -> Array:
        return self.outlines[1].area

    @cached_property
    def Is(self) -> Array:
        return self.outlines[0].second_moment - self.Ic

    @cached_property
    def Ic(self) -> Array:
        return self.outlines[1].second_moment

    @cached_property
    def strengths(self) -> Strengths:
        return convert(self.fc, self.fc_type)

    @cached_property
    def e_max(self) -> Array:
        """The larger end eccentricity along D."""
        top, bottom, _, _ = ends.eccentricities(self)
        return np.maximum(abs(top), abs(bottom))

    @property
    def end_ratio(self) -> Array:
        """Smaller over larger end eccentricity: 1 in single curvature, −1 in double, 1 if concentric."""
        if self.concentric:
            return np.ones_like(self.e)
        top, bottom, _, _ = ends.eccentricities(self)
        top_smaller = abs(top) <= abs(bottom)
        return either(top_smaller, top, bottom) / either(top_smaller, bottom, top)

    @property
    def has_length(self) -> AnyArray:
        return known(self.L)

    @property
    def pinned(self) -> AnyArray:
        return np.logical_and(self.end_top == "pinned", self.end_bottom == "pinned")

    @property
    def sideways(self) -> Any:
        """Whether it is a column that is free to buckle across a width B that is less than D."""
        return (self.B < self.D) & ~self.braced if self.setup == "column" else np.False_

    @cached_property
    def is_stub(self) -> AnyArray:
        depth = either(self.braced, self.D, lesser(self.D, self.B))
        return ends.is_stub(self, depth, greater(self.D, self.B))

    def about_weak_axis(self) -> "Members":
        """The same tubes, with D and B exchanged in those that buckle `sideways`."""
        if not anywhere(turn := self.sideways):
            return self
        return self.changed(D=either(turn, self.B, self.D), B=either(turn, self.D, self.B))

    def about_buckling_axis(self) -> "Members":
        """With D as the depth across which each bends."""
        return self.about_weak_axis() if self.concentric else self


# NumPy's numbers, unlike Python's, take ~ as "not" and divide by zero as columns do.
for _name, _default in DEFAULTS.items():
    if FIELDS[_name].unit != TEXT:
        setattr(Members, _name, np.array(_default)[()])


def alike_members(batch: Batch) -> Iterator[tuple[AnyArray, Members]]:
    """The valid rows, in groups that take one call of a formula, each with its row numbers."""
    if len(batch) == 1 and not batch.refused:
        lone = Members({name: column[0] for name, column in batch.given.items()})
        yield np.zeros(1, dtype=int), lone
        return
    for rows, group in batch.alike():
        keys = [ends.concentric(group).tolist()]
        if group.has("fc_type", "sides"):
            keys += [group.fc_type.tolist(), np.nan_to_num(group.sides).tolist()]
        for alike in rows_by_key(zip(*keys, strict=True)).values():
            for first in range(0, len(alike), _MOST_ROWS):
                own = alike[first : first + _MOST_ROWS]
                given = {
                    name: column[own[0]] if name in _SHARED else own_rows(column, own)
                    for name, column in group.given.items()
                }
                yield rows[own], Members(given)
