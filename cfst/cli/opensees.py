"""`cfst opensees`"""

from pathlib import Path
from typing import Any

import click

from cfst.cli.one_specimen import one_specimen, one_specimen_options
from cfst.cli.options import FILE, SETTINGS_FLAGS, flags, given, model_from, note_idle
from cfst.cli.unit_options import output_units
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
@click.option("-o", "--output", type=FILE, required=True, metavar="SCRIPT", help="A .py or .tcl file.")
@one_specimen_options
@flags(SETTINGS_FLAGS, "solver", "mesh", "strain_limit", "max_strain", "stop_fraction", "strains")
def command(output: Path, **options: Any) -> None:
    """Write one specimen for OpenSees. Give it by flags, or as the row of TABLE that --id names.

    A .py file is an OpenSeesPy script that runs the same test without cfst. A .tcl file holds the section
    and its materials. Any way in which OpenSees will differ from cfst is printed, and written in the file.

    \b
    Examples:
      cfst opensees --shape circular --D 140 --t 4 --fy 355 --fc 40 --L 2000 --e 20 -o column.py
      cfst opensees tests.xlsx --id C140-1 --model han -o section.tcl
    """
    from cfst.api.export import to_opensees

    refuse_clashes([options["table"]], [output])
    script = to_opensees(
        one_specimen(options),
        output,
        model=model_from(options),
        units=output_units(options),
        overwrite=options["overwrite"],
        **given(SETTINGS_FLAGS, options),
    )
    note_idle(options, *_IDLE[script.kind])
    if script.kind == "stub" and options["strains"]:
        note_idle(options, ["strain_limit", "max_strain"], "--strains is followed to its end")
    click.echo(script)
