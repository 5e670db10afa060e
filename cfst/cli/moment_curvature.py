"""`cfst moment-curvature`"""

from typing import Any

import click

from cfst.cli.section_options import analyse_and_report, section_options


@click.command(short_help="Moment–curvature and bending capacity of a section.")
@click.option("--N", "N", type=float, default=0.0, help="Axial load, kN; tension is negative.  [default: 0]")
@click.option("--angle", type=float, default=0.0, help="Direction of bending, degrees from D towards B.")
@section_options("points", "mesh", "strain_limit", "stop_fraction")
def command(N: float, angle: float, **options: Any) -> None:
    """Moment–curvature under a constant axial load, for each row of TABLE or a specimen given by flags.

    M_max is the top of the curve; with no --N it is the capacity in pure bending.

    \b
    Examples:
      cfst moment-curvature --shape square --D 200 --t 6 --fy 355 --fc 40 --N 800 --plot curve.png
      cfst moment-curvature beams.csv --csv capacities.csv -o curves.h5
    """
    from fibre.member import check_number
    from solvers.bending import moment_curvatures

    check_number("N", N)
    check_number("angle", angle)
    analyse_and_report(
        lambda rows, model, settings: moment_curvatures(rows, N, angle, model, settings), options
    )
