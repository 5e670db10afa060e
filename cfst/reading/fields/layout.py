"""What was decided about the columns of a specimen table."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from cfst.reading.columns.header import TableColumn, named
from cfst.reading.columns.quantities import Quantity
from cfst.reading.fields.unmodelled import Sign

TIMES = re.compile(r"\s*[×xX*]\s*")


@dataclass
class Layout:
    """`strengths` are the fc columns, of which a row uses its first filled one.

    In the `loose` fields, a word that is not known counts as a blank. `factors` are the units of the
    numbers in columns of text. `also_peak` is the load whose column gives N_test on rows that are columns.
    `axes` says what x, y and z stand for. `silenced` is set by `--map unmodelled=`.
    """

    quantities: dict[str, Quantity] = field(default_factory=dict)
    strengths: list[Quantity] = field(default_factory=list)
    texts: dict[str, TableColumn] = field(default_factory=dict)
    constants: dict[str, str] = field(default_factory=dict)
    extras: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    loose: set[str] = field(default_factory=set)
    factors: dict[str, float] = field(default_factory=dict)
    also_peak: str = ""
    axes: dict[str, str] = field(default_factory=dict)
    width_stands_alone: bool = True
    signs: list[Sign] = field(default_factory=list)
    title_topics: list[str] = field(default_factory=list)
    silenced: bool = False

    @property
    def numbers(self) -> list[Quantity]:
        return [*self.quantities.values(), *self.strengths]

    @property
    def pushed(self) -> bool:
        """Whether the table is evidently one of members pushed sideways."""
        load = self.quantities.get("H_test")
        if load is None or self.also_peak == "H_test":  # a bare "Pu" leaves the rig unknown
            return False
        return load.kind == "lateral" or self.has("N_held") or self.has("axial_ratio")

    def column_of(self, name: str) -> str:
        return f"column {self.quantities[name].column.heading!r}"

    def has(self, name: str) -> bool:
        found = name in self.quantities or name in self.texts or name in self.constants
        return found or (name == "fc" and bool(self.strengths))

    def describe(self) -> list[str]:
        by_unit: dict[str, list[str]] = defaultdict(list)
        for name, column in self.texts.items():
            by_unit["text"].append(named(name, column))
        for q in sorted(self.numbers, key=lambda q: q.column.index):
            by_unit[q.how].append(
                named(q.field, q.column) + (f" ({q.kind})" if q.field == "fc" and q.kind else "")
            )
        lines = [f"{how}: {', '.join(names)}" for how, names in by_unit.items()]
        lines += [f"{name} is {value} throughout" for name, value in self.constants.items()]
        carried = [f"carried through unread: {', '.join(map(repr, self.extras))}"] if self.extras else []
        return [*lines, *carried, *self.notes]
