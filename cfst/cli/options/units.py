"""--units and --output-units: the units of a command's flags, of its tables and of what it prints."""

import re
from collections.abc import Mapping

import click

from cfst.cli.options.groups import option, option_group
from cfst_common.errors import InputError
from cfst_common.units import SYSTEMS, get_units

_KINDS = {
    "mm": "length",
    "MPa": "stress",
    "kN": "force",
    "kN m": "moment",
    "kN·m": "moment",
    "kN m/rad": "stiffness",
}
_SYSTEM = click.Choice(list(SYSTEMS), case_sensitive=False)
_SYSTEMS = "us is in, ksi, kip and kip·ft; us-in has kip·in."
_OUTPUT_ALONE = f"The units of the printout, tables and figures alone: {_SYSTEMS}"

# For a command whose input states its own units.
output_units_option = click.option("--output-units", type=_SYSTEM, help=_OUTPUT_ALONE)
# For a command that reads only a results file, the two flags mean the same.
stored_units_option = click.option(
    "--units", "--output-units", "output_units", type=_SYSTEM, help=f"The units of the output: {_SYSTEMS}"
)


@option_group
class UnitOptions:
    units: tuple[str, ...] = option(
        "--units",
        metavar="SYSTEM|FIELD=UNIT",
        multiple=True,
        help=f"The units of flags, of columns that state none, and of the output: {_SYSTEMS} "
        "Or the unit of one input, such as Es=GPa, or of a kind, such as length=in. Repeatable.",
    )
    output_units: str | None = option("--output-units", type=_SYSTEM, help=_OUTPUT_ALONE)

    @property
    def output(self) -> str | None:
        """The `units` argument for `to_text`, `to_table` and `plot`."""
        return self.output_units or self.stated().get("system")

    def stated(self) -> dict[str, str]:
        """--units as a dictionary from a field, a kind or "system" to its unit."""
        return parse_pairs("--units", self.units) or {}

    def inward(self, name: str, value: float, unit: str) -> float:
        """The number given by the flag `name`, converted from what --units says to `unit`, such as "kN"."""
        stated = {_key(key): text for key, text in self.stated().items()}
        if unit == "1/mm":
            return value / self.inward(name, 1.0, "mm")
        kind = _KINDS.get(unit)
        text = stated.get(_key(name), stated.get(kind)) if kind else None
        if kind is None or text is None:
            return get_units(stated.get("system")).inward(value, unit)
        from cfst.reading.units import unit_of

        try:
            found = unit_of(text, kind)
        except InputError as error:
            raise InputError(f"--units for {name}: {error}") from None
        if found.side:
            raise InputError(
                f"--units for {name}: a multiple of {found.side} is for a table's column, not a flag"
            )
        return value * found.factor


def parse_pairs(flag: str, texts: tuple[str, ...]) -> dict[str, str] | None:
    """("a=b,c=d", "e=f") as a dictionary. A comma that no `name=` follows belongs to the value."""
    pairs: dict[str, str] = {}
    for text in texts:
        for pair in re.split(r",(?=\s*[\w/]+\s*=)", text):
            name, equals, value = (part.strip() for part in pair.partition("="))
            if flag == "--units" and not equals and name.lower() in SYSTEMS:
                name, equals, value = "system", "=", name.lower()
            if not name or not equals:
                systems = f", or be one of {', '.join(SYSTEMS)}" if flag == "--units" else ""
                raise InputError(f"{flag} {pair!r} must have the form FIELD=VALUE{systems}")
            if pairs.setdefault(name, value) != value:
                raise InputError(f"{flag} gives {name} twice: {pairs[name]!r} and {value!r}")
    return pairs or None


def refuse_idle_units(stated: Mapping[str, str], flag_units: Mapping[str, str]) -> None:
    """With no table, each FIELD=UNIT must describe one of the flags that were given."""
    described = {"system"}
    for name, unit in flag_units.items():
        if unit in _KINDS:
            described |= {_key(name), _KINDS[unit]}
    for name, text in stated.items():
        if _key(name) not in described:
            raise InputError(
                f"--units {name}={text} describes no flag that was given; "
                "for inches, ksi and kips in and out, use --units us"
            )


def _key(name: str) -> str:
    return name.replace("-", "_").casefold()
