"""`cfst moment-curvature`"""

from typing import Any

import click

from cfst.cli.options import note_idle
from cfst.cli.section_options import analyse_and_report, bending_options, note_member_flags, section_options
from cfst.cli.unit_options import in_our_units
from cfst_fibre.specimens.paths import turning_points


@click.command(short_help="Moment–curvature and bending capacity of a section.")
@click.option("--N", "N", type=float, help="Axial load (kN); tension is negative.  [default: 0]")
@bending_options
@click.option(
    "--curvatures", help='Turning points to follow (1/mm), such as "2e-5x2 4e-5x2" for four cycles.'
)
@section_options("points", "mesh", "strain_limit", "stop_fraction")
def command(angle: float, direction: float | None, curvatures: str | None, **options: Any) -> None:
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

    note_member_flags(options)
    load = in_our_units("N", options["N"] or 0.0, "kN", options)
    check_number("N", load)
    degrees, directed = bending_direction(angle, direction)
    path = [
        in_our_units("curvatures", k, "1/mm", options) for k in turning_points("curvatures", curvatures or ())
    ]
    if path:
        note_idle(options, ["strain_limit", "stop_fraction"], "--curvatures is followed to its end")
    analyse_and_report(
        lambda rows, model, settings: moment_curvatures(rows, load, degrees, model, settings, directed),
        options,
        curvatures=path,
    )
