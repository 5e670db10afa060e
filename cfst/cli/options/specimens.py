"""How a command is told its specimens: as the rows of a table, or as one that flags describe."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from cfst.cli.messages import echo_notes, flag_for
from cfst.cli.options.groups import Flag, FlagTable, option_group, plain_flag, with_default
from cfst.cli.options.tables import TableOptions
from cfst.cli.options.units import UnitOptions
from cfst_common.errors import InputError
from cfst_common.units import SI
from cfst_fibre.fields import END_FIELDS, FIELD_GROUPS, FIELDS, FLAG, TEXT, Field

if TYPE_CHECKING:
    from cfst.batch.work import Source
    from cfst_fibre.specimens.specimen import Specimen

_SHAPES = (
    "One of circular, square, rectangular, elliptical, round-ended, polygonal, hexagonal, octagonal, "
    "double-skin or double-tube"
)
_COUNTS = ("sides", "bars")
_UNITS = {name: field.unit for name, field in FIELDS.items()} | dict.fromkeys(END_FIELDS, "kN m/rad")
_ROWS_AT_ONCE = 2_000


def _flag_of(name: str, field: Field, group: str) -> Flag:
    kind = int if name in _COUNTS else {TEXT: str, FLAG: bool}.get(field.unit, float)
    unit = f" ({SI.name(field.unit)})" if SI.name(field.unit) else ""
    words = _SHAPES if name == "shape" else field.meaning[0].upper() + field.meaning[1:]
    return plain_flag(name, kind, with_default(f"{words}{unit}.", name, field.default), f"Specimen ({group})")


class SpecimenFlags(FlagTable):
    """The values are as they were typed, in the units of --units."""

    FLAGS: ClassVar[Mapping[str, Flag]] = {
        name: _flag_of(name, field, group)
        for group, fields in FIELD_GROUPS.items()
        for name, field in fields.items()
    }

    @property
    def id(self) -> str | None:
        return self.given.get("id")

    def our_units(self) -> dict[str, str]:
        """Our unit for each flag that was given."""
        return {name: _UNITS[name] for name in self.given}


@option_group
class SpecimenOptions:
    reading: TableOptions
    flags: SpecimenFlags

    @property
    def units(self) -> UnitOptions:
        return self.reading.units

    def fields(self) -> dict[str, Any]:
        """The flags that were given, in mm, MPa and kN."""
        fields = {}
        for name, typed in self.flags.given.items():
            value = _number_or_text(typed) if name in END_FIELDS else typed
            fields[name] = self.units.inward(name, value, _UNITS[name]) if isinstance(value, float) else value
        return fields

    def by_flags(self) -> "Specimen | None":
        """The specimen that the flags describe, or None if no such flag was given."""
        from cfst_fibre.specimens.specimen import Specimen

        fields = self.fields()
        if not fields:
            return None
        missing = [f"--{name}" for name in ("shape", "D", "t", "fy") if name not in fields]
        if missing:
            raise InputError(f"a specimen given by flags also needs {', '.join(missing)}")
        return Specimen(**{"id": "specimen", **fields})

    def source(self, table: Path | None, *, with_load: bool = False) -> "Source":
        """The table's rows, or the one specimen that the flags describe. `with_load` says --N is given."""
        from cfst.batch.tables import Rows, TableRows

        if table is None:
            specimen = self.by_flags()
            if specimen is None:
                raise InputError(
                    "give a table, or a specimen by flags: --shape circular --D 140 --t 4 --fy 355 --fc 40"
                )
            self.reading.refuse_without_table(self.flags.our_units() | ({"N": "kN"} if with_load else {}))
            return Rows([specimen])
        if self.flags.given:
            raise InputError(
                f"{', '.join(map(flag_for, self.flags.given))} cannot be combined with a table; give the "
                "table a column instead, or one word for every row as in --map shape=circular"
            )
        source = TableRows(table, **self.reading.arguments())
        echo_notes(source.table)
        return source

    def one(self, table: Path | None) -> "Specimen":
        """The specimen of the flags, or the row of the table that --id names."""
        from cfst_fibre.specimens.specimen import Specimen

        wanted = self.flags.id if table else None
        rest = replace(self, flags=self.flags.replace(id=None)) if table else self
        found: list[Any] = []
        for batch in rest.source(table).batches(_ROWS_AT_ONCE, 0):
            found += (batch if wanted is None else batch[(batch.id == wanted).nonzero()[0]]).rows()
            if len(found) > 1:
                raise InputError(
                    f"{table} has several rows; choose one with --id"
                    if wanted is None
                    else f"{table} has several rows with the id {wanted!r}; give each its own"
                )
        if not found:
            raise InputError(f"{table} has no row" + ("s" if wanted is None else f" with the id {wanted!r}"))
        if not isinstance(found[0], Specimen):
            raise InputError(found[0].message)
        return found[0]


def _number_or_text(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text
