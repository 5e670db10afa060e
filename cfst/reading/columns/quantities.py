"""One column of numbers with its unit, and the --map and --units options that name it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from cfst.reading.cells.numerals import parse_number
from cfst.reading.columns.header import TableColumn
from cfst.reading.columns.lookup import Vocabulary, bracketed, name_and_unit
from cfst.reading.units import OUR_UNITS, Unit, find_unit, unit_of
from cfst_common.errors import InputError, unknown_name
from cfst_common.units import Units, get_units

UnitsOption = Mapping[str, str] | str | Units | None

PLAIN = Unit("", "", 1.0)


@dataclass(eq=False)
class Quantity:
    """A column of numbers, and how to bring them to our units."""

    field: str
    dimension: str
    column: TableColumn
    unit: Unit
    stated: bool  # False where our own unit is assumed
    unit_index: int | None  # the column that has each value's unit
    kind: str = ""  # that of its heading's Term
    part: tuple[int, int] | None = None  # (0, 3) for D in 140×4×420
    inverse: bool = False  # the column is D/t, and the field is t

    def read(self, cell: str, beside: str, mark: str) -> tuple[float, Unit]:
        """The number in `cell` and its unit: the one typed after it, beside it, or above it."""
        value, typed = parse_number(cell, mark)
        if not typed and self.unit_index is not None:
            typed = beside.strip()
            if not typed and value and not self.stated:
                raise InputError(f"has no unit beside it; fill that in, or use --units {self.field}=UNIT")
        try:
            return value, unit_of(typed, self.dimension) if typed else self.unit
        except InputError as error:
            raise InputError(f"cannot be read: {error}") from None

    @property
    def unit_is_assumed(self) -> bool:
        return not self.stated and self.unit_index is None

    @property
    def how(self) -> str:
        """How the unit was settled, for the notes."""
        if self.unit_index is not None:
            return "unit beside each value"
        if self.unit.side:
            return f"ratio with {self.unit.side}"
        if not self.stated:
            return f"{self.unit.name} assumed"
        ours = OUR_UNITS.get(self.dimension, self.unit.name)
        if ours != self.unit.name:
            return f"{self.unit.name} to {ours}"
        return ours or "no unit"


def quantity(field: str, column: TableColumn, vocabulary: Vocabulary, units: Mapping[str, str]) -> Quantity:
    """`column` read as `field`. --units for the field overrules the file; for a kind it fills gaps."""
    dimension = vocabulary.dimensions[field]
    if dimension not in OUR_UNITS:
        return Quantity(field, dimension, column, PLAIN, stated=True, unit_index=None)
    text = units.get(field) or _unit_in_header(column, vocabulary) or default_unit(dimension, units)
    try:
        unit = unit_of(text or OUR_UNITS[dimension], dimension)
    except InputError as error:
        raise InputError(f"{field} in column {column.heading!r}: {error}; use --units {field}=UNIT") from None
    unit_index = None if field in units else column.unit_index
    return Quantity(field, dimension, column, unit, stated=bool(text), unit_index=unit_index)


def default_unit(dimension: str, units: Mapping[str, str]) -> str:
    """What --units gives to columns that state no unit: by their kind, or by a system such as "us"."""
    if dimension in units or "system" not in units or dimension == "strain":
        return units.get(dimension, "")
    return get_units(units["system"]).name(OUR_UNITS[dimension])


def _unit_in_header(column: TableColumn, vocabulary: Vocabulary) -> str:
    above, below = find_unit(column.heading_unit), find_unit(column.unit)
    if above and below and above != below:
        raise InputError(f"column {column.heading!r} has {column.unit!r} under it; say which with --units")
    if meaning := column.meaning(vocabulary):
        return meaning.unit
    stacked = [name_and_unit(text)[1] for text in column.stack]
    unknown = bracketed(column.heading).strip("-")
    for text in (column.heading_unit, column.unit, *stacked):
        if text:
            return text
    return unknown


def checked_names(flag: str, given: Mapping[str, str] | None, known: Collection[str]) -> dict[str, str]:
    """The option's keys, spelt as we spell them."""
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"{flag} needs a dictionary from field to text, not {given!r}")
    spelling = {name.casefold(): name for name in known}
    checked = {}
    for name, text in (given or {}).items():
        proper = spelling.get(str(name).strip().replace("-", "_").casefold())
        if proper is None:
            raise InputError(f"{flag}: {unknown_name('field', name, known)}")
        checked[proper] = "" if text is None else str(text)
    return checked


def checked_units(given: UnitsOption, vocabulary: Vocabulary) -> dict[str, str]:
    """--units, whose keys are fields that have a unit, kinds such as length, or "system"."""
    if isinstance(given, str | Units):
        given = {"system": get_units(given).system}
    dimensions = {name: kind for name, kind in vocabulary.dimensions.items() if kind in OUR_UNITS}
    dimensions |= {kind: kind for kind in (*dimensions.values(), *sorted(vocabulary.unit_kinds))}
    units = checked_names("--units", given, [*dimensions, "system"])
    for name, text in units.items():
        try:
            if name == "system":
                get_units(text)
            else:
                unit_of(text, dimensions[name])
        except InputError as error:
            raise InputError(f"--units {name}: {error}") from None
    return units
