"""Options that several commands share, so that one quantity has one flag everywhere."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from cfst.cli.unit_options import in_our_units
from cfst_common.errors import InputError
from cfst_common.units import SI
from cfst_fibre.fields import END_FIELDS, FIELD_GROUPS, FIELDS, FLAG, TEXT, Field

if TYPE_CHECKING:
    from cfst_fibre.models.model import Model
    from cfst_fibre.specimens.specimen import Specimen

Command = TypeVar("Command", bound=Callable[..., Any])
FILE = click.Path(path_type=Path)

# name: (type, help). The flag is the name with dashes; a bool is an on/off pair.
Flags = dict[str, tuple[type, str]]

_SHAPES = (
    "One of circular, square, rectangular, elliptical, round-ended, polygonal, hexagonal, octagonal, "
    "double-skin or double-tube"
)
_COUNTS = ("sides", "bars")


def _flag_of(name: str, field: Field) -> tuple[type, str]:
    kind = int if name in _COUNTS else {TEXT: str, FLAG: bool}.get(field.unit, float)
    unit = f" ({SI.name(field.unit)})" if SI.name(field.unit) else ""
    words = _SHAPES if name == "shape" else field.meaning[0].upper() + field.meaning[1:]
    if not field.default or field.default != field.default:
        return kind, f"{words}{unit}."
    default = name if kind is bool else f"{field.default:g}" if kind is float else field.default
    return kind, f"{words}{unit}.  [default: {default}]"


SPECIMEN_FLAGS: Flags = {name: _flag_of(name, field) for name, field in FIELDS.items()}
MODEL_PART_FLAGS: Flags = {
    "steel": (str, "Replace the model's steel law."),
    "concrete": (str, "Replace its concrete law."),
    "pressure": (str, "Replace its confining-pressure rule."),
    "beta_c": (str, "Replace its residual-strength rule."),
    "size_factor": (str, "Replace its size-effect rule."),
    "unloading": (bool, "Fibres that reverse unload elastically."),
    "local_buckling": (bool, "The wall buckles locally in compression."),
    "cold_formed_corners": (bool, "The corners of a cold-formed tube are stronger than its flats."),
    "residual_stress": (float, "Residual stress in the wall, as a share of fy."),
}
SETTINGS_FLAGS: Flags = {
    "solver": (str, "auto, stub, sine or member.  [default: auto]"),
    "points": (int, "Points on each curve.  [default: 200]"),
    "mesh": (int, "Strips across the core.  [default: 40]"),
    "stations": (int, "Sections along a member.  [default: 17]"),
    "strain_limit": (float, "Compressive strain up to which the capacity is sought.  [default: 0.02]"),
    "max_strain": (float, "Carry a stub's curve on to this strain."),
    "strains": (str, 'Turning points for a stub to follow, such as "0.002x3 0.004x3" for six cycles.'),
    "stop_fraction": (float, "End a falling curve below this share of its peak.  [default: 0.5]"),
    "hinge_length": (float, "Length of a member's softening zone, in section depths.  [default: 1]"),
}
_HEADINGS = (
    {name: f"Specimen ({group})" for group, fields in FIELD_GROUPS.items() for name in fields}
    | dict.fromkeys(MODEL_PART_FLAGS, "Model")
    | dict.fromkeys(SETTINGS_FLAGS, "Solver")
)


class Listed(click.Option):
    """An option that --help lists under its own heading."""

    def __init__(self, *arguments: Any, heading: str, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.heading = heading


def flag_for(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def flags(table: Flags, *names: str) -> Callable[[Command], Command]:
    """Add the table's flags, or the named ones only. A flag that is not given arrives as None."""

    def decorate(command: Command) -> Command:
        for name in reversed(names or tuple(table)):
            kind, text = table[name]
            flag = flag_for(name)
            shared: dict[str, Any] = {"cls": Listed, "heading": _HEADINGS.get(name, "Options"), "help": text}
            if kind is bool:
                command = click.option(f"{flag}/--no-{flag[2:]}", name, default=None, **shared)(command)
            else:
                command = click.option(flag, name, type=kind, **shared)(command)
        return command

    return decorate


def note(text: str) -> None:
    click.echo(f"Note: {text}.", err=True)


def note_idle(options: dict[str, Any], names: Iterable[str], reason: str) -> None:
    """Say so if any of these options was given, since it can have no effect."""
    if idle := [flag_for(name) for name in names if options.get(name) not in (None, ())]:
        note(f"{', '.join(idle)} {'has' if len(idle) == 1 else 'have'} no effect, because {reason}")


def given(table: Flags, options: dict[str, Any]) -> dict[str, Any]:
    """The options that belong to the table and were given."""
    return {name: options[name] for name in table if options.get(name) is not None}


def _at_most_one(context: click.Context, option: click.Parameter, names: tuple[str, ...]) -> str | None:
    if len(names) > 1:
        raise click.BadParameter("this command takes one; `cfst validate` sets several side by side")
    return names[0] if names else None


def canonical(flag: str) -> str:
    """The spelling of a flag typed in another case, or with underscores: --d is --D."""
    spellings = {name.lower(): name for name in SPECIMEN_FLAGS}
    return spellings.get(flag.lower().replace("-", "_"), flag).replace("_", "-")


def model_options(command: Command) -> Command:
    """Add --model and the flags that replace its parts; read them with `model_from`."""
    text = "A name from `cfst models`, or a .py or .toml model file.  [default: calibrated]"
    option = click.option(
        "--model",
        metavar="NAME",
        multiple=True,
        callback=_at_most_one,
        help=text,
        cls=Listed,
        heading="Model",
    )
    return option(flags(MODEL_PART_FLAGS)(command))


def model_from(options: dict[str, Any]) -> "Model":
    from cfst_fibre.models.lookup import get_model

    return get_model(options.get("model")).replace(**given(MODEL_PART_FLAGS, options))


def specimen_fields(options: dict[str, Any]) -> dict[str, Any]:
    """The specimen's flags that were given, in mm, MPa and kN."""
    fields = given(SPECIMEN_FLAGS, options)
    fields |= {end: _number_or_text(fields[end]) for end in END_FIELDS if end in fields}
    for name, unit in given_units(options).items():
        if isinstance(fields.get(name), float):
            fields[name] = in_our_units(name, fields[name], unit, options)
    return fields


def specimen_from(options: dict[str, Any]) -> "Specimen | None":
    """The specimen that the flags describe, or None if no such flag was given."""
    from cfst_fibre.specimens.specimen import Specimen

    fields = specimen_fields(options)
    if not fields:
        return None
    missing = [f"--{name}" for name in ("shape", "D", "t", "fy") if name not in fields]
    if missing:
        raise InputError(f"a specimen given by flags also needs {', '.join(missing)}")
    return Specimen(**{"id": "specimen", **fields})


def given_units(options: dict[str, Any]) -> dict[str, str]:
    """Our unit for each flag that was given and describes the specimen or its load."""
    units = {name: field.unit for name, field in FIELDS.items()} | dict.fromkeys(END_FIELDS, "kN m/rad")
    return {name: unit for name, unit in (units | {"N": "kN"}).items() if options.get(name) not in (None, ())}


def _number_or_text(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text
