"""The options of every command that reads a specimen table or a measured curve."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict

from cfst.cli.messages import echo_notes
from cfst.cli.options.groups import option, option_group
from cfst.cli.options.units import UnitOptions, parse_pairs, refuse_idle_units
from cfst_common.errors import InputError

if TYPE_CHECKING:
    from cfst.reading.specimens import TableStream

_NO_TABLE = "--sheet and --map describe a table, and none was given"


class ReaderArguments(TypedDict):
    sheet: str | None
    columns: dict[str, str] | None
    units: dict[str, str] | None


@option_group
class TableOptions:
    """Where a method takes `flag_units`, it is our unit for each flag given that --units could describe."""

    sheet: str | None = option("--sheet", metavar="NAME", help="Sheet of a workbook, or `all`.")
    columns: tuple[str, ...] = option(
        "--map",
        metavar="FIELD=HEADING",
        multiple=True,
        help='Which column holds a field, such as N_test="Peak load". Repeatable.',
    )
    units: UnitOptions

    def arguments(self) -> ReaderArguments:
        columns = parse_pairs("--map", self.columns)
        return {"sheet": self.sheet, "columns": columns, "units": self.units.stated() or None}

    def stream(self, path: Path | None, flag_units: Mapping[str, str]) -> "TableStream | None":
        """Open a table, if one is named, and say how it is read."""
        from cfst.reading.specimens import stream_specimens

        if path is None:
            self.refuse_without_table(flag_units)
            return None
        table = stream_specimens(path, **self.arguments())
        echo_notes(table)
        return table

    def refuse_without_table(self, flag_units: Mapping[str, str]) -> None:
        if self.sheet is not None or self.columns:
            raise InputError(_NO_TABLE)
        refuse_idle_units(self.units.stated(), flag_units)

    def curve_arguments(self, flag_units: Mapping[str, str], *, any_curve: bool = True) -> dict[str, Any]:
        """`columns` and `units` where there is no table. What is not for a curve must describe a flag."""
        from cfst.reading.arguments import split_reading

        arguments = self.arguments()
        for_curve, rest = (
            split_reading(arguments["columns"], arguments["units"]) if any_curve else ({}, arguments)
        )
        if self.sheet is not None or rest["columns"]:
            raise InputError(_NO_TABLE)
        refuse_idle_units(rest["units"] or {}, flag_units)
        return for_curve
