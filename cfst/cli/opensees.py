"""`cfst opensees`"""

from pathlib import Path

import click

from cfst.cli.messages import note_idle
from cfst.cli.options.groups import PATH, with_options
from cfst.cli.options.models import OneModel
from cfst.cli.options.outputs import overwrite_file
from cfst.cli.options.settings import SettingFlags
from cfst.cli.options.specimens import SpecimenOptions
from cfst_common.files import refuse_clashes

# The settings that each kind of script has no use for, and why.
_IDLE = {
    "stub": (["stop_fraction"], "a stub's curve ends at a strain"),
    "column": (["max_strain"], "the specimen is not a stub"),
    "lateral": (["strain_limit", "max_strain", "stop_fraction"], "the specimen follows its drifts"),
    "section": (
        ["solver", "strain_limit", "max_strain", "stop_fraction", "strains"],
        "a Tcl file holds the section alone",
    ),
}


@click.command(short_help="Write a specimen as an OpenSeesPy script, or its section as Tcl.")
@click.option("-o", "--output", type=PATH, required=True, metavar="SCRIPT", help="A .py or .tcl file.")
@click.argument("table", type=PATH, required=False)
@overwrite_file
@with_options(OneModel)
@with_options(SpecimenOptions)
@with_options(SettingFlags, "solver", "mesh", "strain_limit", "max_strain", "stop_fraction", "strains")
def command(
    output: Path,
    table: Path | None,
    overwrite: bool,
    choice: OneModel,
    specimens: SpecimenOptions,
    settings: SettingFlags,
) -> None:
    """Write one specimen for OpenSees. Give it by flags, or as the row of TABLE that --id names.

    A .py file is an OpenSeesPy script that runs the same test without cfst. A .tcl file holds the section
    and its materials. Any way in which OpenSees will differ from cfst is printed, and written in the file.

    \b
    Examples:
      cfst opensees --shape circular --D 140 --t 4 --fy 355 --fc 40 --L 2000 --e 20 -o column.py
      cfst opensees tests.xlsx --id C140-1 --model han -o section.tcl
    """
    from cfst.api.export import to_opensees

    refuse_clashes([table], [output])
    script = to_opensees(
        specimens.one(table),
        output,
        model=choice.model(),
        units=specimens.units.output,
        overwrite=overwrite,
        **settings.given,
    )
    idle, reason = _IDLE[script.kind]
    note_idle(reason, **settings.among(*idle))
    if script.kind == "stub" and settings.strains:
        note_idle("--strains is followed to its end", **settings.among("strain_limit", "max_strain"))
    click.echo(script)
