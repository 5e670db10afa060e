"""Options that several commands share, so that one quantity has one flag everywhere."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from cfst.cli.unit_options import in_our_units
from materials.errors import InputError

if TYPE_CHECKING:
    from fibre.model import Model
    from fibre.specimen import Specimen

Command = TypeVar("Command", bound=Callable[..., Any])
FILE = click.Path(path_type=Path)

# name: (type, help). The flag is the name with dashes; a bool is an on/off pair.
Flags = dict[str, tuple[type, str]]

SPECIMEN_FLAGS: Flags = {
    "id": (str, "Name of the specimen."),
    "shape": (str, "circular, square, rectangular, elliptical or double-skin."),
    "D": (float, "Outer diameter, or depth in the plane of bending, mm."),
    "B": (float, "Width, mm."),
    "t": (float, "Wall thickness, mm."),
    "r": (float, "Outer corner radius, mm."),
    "fy": (float, "Yield stress, MPa."),
    "fu": (float, "Tensile strength, MPa."),
    "Es": (float, "Steel modulus, MPa.  [default: 200000]"),
    "forming": (str, "cold-formed, hot-formed or welded."),
    "fc": (float, "Concrete strength, MPa."),
    "fc_type": (str, "cylinder, cube, prism (with a size: cube100) or fck.  [default: cylinder]"),
    "Ec": (float, "Measured concrete modulus, MPa."),
    "filled": (bool, "Whether the tube holds concrete.  [default: filled]"),
    "Di": (float, "Diameter of a double-skin's inner tube, mm."),
    "ti": (float, "Its wall thickness, mm."),
    "fyi": (float, "Its yield stress, MPa.  [default: fy]"),
    "L": (float, "Length, mm."),
    "e": (float, "Eccentricity at the top, along D, mm."),
    "e_bottom": (float, "Eccentricity at the bottom, mm.  [default: e]"),
    "e_lateral": (float, "Eccentricity at the top, along B, mm."),
    "e_lateral_bottom": (float, "The same at the bottom, mm.  [default: e-lateral]"),
    "K": (float, "Effective length factor."),
    "end_top": (str, "pinned, fixed, or a rotational stiffness in kN·m/rad."),
    "end_bottom": (str, "The same at the bottom."),
    "bow": (float, "Initial mid-height offset, mm.  [default: the model's]"),
    "braced": (bool, "Whether the column can only bend in the plane of D."),
    "preload": (float, "Load on the steel before the concrete hardens, kN."),
    "N_test": (float, "Measured peak load, kN."),
}
MODEL_PART_FLAGS: Flags = {
    "steel": (str, "Replace the model's steel law."),
    "concrete": (str, "Replace its concrete law."),
    "pressure": (str, "Replace its confining-pressure rule."),
    "beta_c": (str, "Replace its residual-strength rule."),
    "size_factor": (str, "Replace its size-effect rule."),
    "unloading": (bool, "Fibres that reverse unload elastically."),
    "local_buckling": (bool, "The wall buckles locally in compression."),
    "residual_stress": (float, "Residual stress in the wall, as a share of fy."),
}
SETTINGS_FLAGS: Flags = {
    "solver": (str, "auto, stub, sine or member.  [default: auto]"),
    "points": (int, "Points on each curve.  [default: 200]"),
    "mesh": (int, "Strips across the core.  [default: 40]"),
    "stations": (int, "Sections along a member.  [default: 17]"),
    "strain_limit": (float, "Compressive strain up to which the capacity is sought.  [default: 0.02]"),
    "max_strain": (float, "Carry a stub's curve on to this strain."),
    "stop_fraction": (float, "End a falling curve below this share of its peak.  [default: 0.5]"),
    "hinge_length": (float, "Length of a member's softening zone, in section depths.  [default: 1]"),
}


def flags(table: Flags, *names: str) -> Callable[[Command], Command]:
    """Add the table's flags, or the named ones only. A flag that is not given arrives as None."""

    def decorate(command: Command) -> Command:
        for name in reversed(names or tuple(table)):
            kind, text = table[name]
            flag = name.replace("_", "-")
            if kind is bool:
                command = click.option(f"--{flag}/--no-{flag}", name, default=None, help=text)(command)
            else:
                command = click.option(f"--{flag}", name, type=kind, help=text)(command)
        return command

    return decorate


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
    return click.option("--model", metavar="NAME", multiple=True, callback=_at_most_one, help=text)(
        flags(MODEL_PART_FLAGS)(command)
    )


def model_from(options: dict[str, Any]) -> "Model":
    from fibre.models import get_model

    return get_model(options.get("model")).replace(**given(MODEL_PART_FLAGS, options))


def specimen_from(options: dict[str, Any]) -> "Specimen | None":
    """The specimen that the flags describe, or None if no such flag was given."""
    from fibre.specimen import Specimen

    fields = given(SPECIMEN_FLAGS, options)
    if not fields:
        return None
    missing = [f"--{name}" for name in ("shape", "D", "t", "fy") if name not in fields]
    if missing:
        raise InputError(f"a specimen given by flags also needs {', '.join(missing)}")
    for end in ("end_top", "end_bottom"):
        if end in fields:
            fields[end] = _number_or_text(fields[end])
    for name, unit in given_units(options).items():
        if isinstance(fields.get(name), float):
            fields[name] = in_our_units(name, fields[name], unit, options)
    return Specimen(**{"id": "specimen", **fields})


def given_units(options: dict[str, Any]) -> dict[str, str]:
    """Our unit for each flag that was given and describes the specimen or its load."""
    from solvers.solution import INPUT_COLUMNS

    units = INPUT_COLUMNS | {"end_top": "kN m/rad", "end_bottom": "kN m/rad", "N": "kN"}
    return {name: unit for name, unit in units.items() if options.get(name) not in (None, ())}


def _number_or_text(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text
