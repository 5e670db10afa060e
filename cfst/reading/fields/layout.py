"""What was decided about the columns of a specimen table."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from cfst.reading.columns.header import TableColumn, named
from cfst.reading.columns.quantities import Quantity
from cfst.reading.fields.unmodelled import Feature, Sign
from cfst_common.cautions import Caution

TIMES = re.compile(r"\s*[×xX*]\s*")


# What a row may lack, other than a field.
AXIAL_LOAD = "axial load"  # on a beam or a cantilever
FIXED_TOP, FIXED_BASE = "fixed top", "fixed base"
SWAY_RESTRAINT = "sway restraint"  # which bends a cantilever in double curvature


class Doubt(NamedTuple):
    """A caution for the rows that have a value in a column, and that lack a field if one is named.

    With `words`, only the cells in which that pattern is found count.
    """

    position: int
    caution: Caution
    lacking: str = ""
    words: str = ""


@dataclass
class Layout:
    """Where each field of a table is, and how to read it."""

    quantities: dict[str, Quantity] = field(default_factory=dict)
    strengths: list[Quantity] = field(default_factory=list)  # of fc; a row uses its first filled one
    moments: dict[str, Quantity] = field(default_factory=dict)  # at the ends, by the eccentricity each gives
    texts: dict[str, TableColumn] = field(default_factory=dict)
    constants: dict[str, str] = field(default_factory=dict)  # words that --map gives to every row
    extras: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    lenient: set[str] = field(default_factory=set)  # fields in which an unknown word counts as a blank
    factors: dict[str, float] = field(default_factory=dict)  # the units of the numbers in columns of text
    also_peak: str = ""  # the load whose column gives N_test on rows that are columns
    axes: dict[str, str] = field(default_factory=dict)  # what x, y and z stand for
    width_stands_alone: bool = True  # a row with a width and no depth is a square
    signs: list[Sign] = field(default_factory=list)
    title_features: list[Feature] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    denied: set[str] = field(default_factory=set)  # the fields that --map says no column holds

    @property
    def numbers(self) -> list[Quantity]:
        return [*self.quantities.values(), *self.strengths]

    @property
    def pushed(self) -> bool:
        """Whether the table is evidently one of members pushed sideways."""
        load = self.quantities.get("H_test")
        if load is None or self.also_peak == "H_test":  # a bare "Pu" leaves the rig unknown
            return False
        return load.kind == "lateral" or self.has("N_held", "axial_ratio")

    def column_of(self, name: str) -> str:
        return f"column {self.quantities[name].column.heading!r}"

    def has(self, *names: str) -> bool:
        """Whether the table gives any of these fields."""
        if "fc" in names and self.strengths:
            return True
        return any(name in self.quantities or name in self.texts or name in self.constants for name in names)

    def describe(self) -> list[str]:
        by_unit: dict[str, list[str]] = defaultdict(list)
        for name, column in self.texts.items():
            by_unit["text"].append(named(name, column))
        for q in sorted(self.numbers, key=lambda q: q.column.index):
            piece = f" ({q.kind})" if q.field == "fc" and q.kind else ""
            by_unit[q.how].append(named(q.field, q.column) + piece)
        lines = [f"{how}: {', '.join(names)}" for how, names in by_unit.items()]
        lines += [f"{name} is {value} throughout" for name, value in self.constants.items()]
        if self.extras:
            lines.append(f"carried through unread: {', '.join(map(repr, self.extras))}")
        return lines + self.notes
