"""`cfst moment-curvature`"""

from pathlib import Path
from typing import Any

import click

from cfst.cli.messages import note_idle
from cfst.cli.options.groups import PATH, with_options
from cfst.cli.options.models import OneModel
from cfst.cli.options.outputs import Outputs
from cfst.cli.options.settings import SettingFlags, setting_help
from cfst.cli.options.specimens import SpecimenOptions
from cfst.cli.sections import SECTION_FIELDS, Bending, analyse_and_report, note_member_flags
from cfst_fibre.specimens.paths import turning_points


@click.command(short_help="Moment–curvature and bending capacity of a section.")
@click.option("--N", "N", type=float, help="Axial load (kN); tension is negative.  [default: 0]")
@with_options(Bending)
@click.option("--curvatures", help=setting_help("curvatures"))
@click.argument("table", type=PATH, required=False)
@with_options(Outputs)
@with_options(OneModel)
@with_options(SettingFlags, "points", "mesh", "strain_limit", "stop_fraction")
@with_options(SpecimenOptions, *SECTION_FIELDS)
def command(
    N: float | None,
    bending: Bending,
    curvatures: str | None,
    table: Path | None,
    outputs: Outputs,
    choice: OneModel,
    settings: SettingFlags,
    specimens: SpecimenOptions,
) -> None:
    """Moment–curvature under a constant axial load, for each row of TABLE or a specimen given by flags.

    M_max is the top of the curve; with no --N it is the capacity in pure bending.

    \b
    Examples:
      cfst moment-curvature --shape square --D 200 --t 6 --fy 355 --fc 40 --N 800 --plot curve.png
      cfst moment-curvature --shape rectangular --D 300 --B 150 --t 6 --fy 355 --fc 40 --direction 30
      cfst moment-curvature beams.csv --csv capacities.csv -o curves.h5
    """
    from cfst.api.section_analysis import bending_direction
    from cfst_fibre.specimens.member import check_number
    from cfst_solvers.setups.bending import moment_curvatures

    note_member_flags(specimens, settings)
    load = specimens.units.inward("N", N or 0.0, "kN")
    check_number("N", load)
    degrees, directed = bending_direction(bending.angle, bending.direction)
    typed = turning_points("curvatures", curvatures or ())
    path = [specimens.units.inward("curvatures", curvature, "1/mm") for curvature in typed]
    if path:
        note_idle("--curvatures is followed to its end", **settings.among("strain_limit", "stop_fraction"))

    def analysis(rows: Any, model: Any, chosen: Any) -> Any:
        return moment_curvatures(rows, load, degrees, model, chosen, directed)

    settings = settings.replace(curvatures=path)
    analyse_and_report(analysis, table, specimens, choice, settings, outputs, with_load=N is not None)
