"""`cfst interaction`"""

from typing import Any

import click

from cfst.cli.section_options import analyse_and_report, bending_options, note_member_flags, section_options
from cfst.cli.unit_options import in_our_units
from cfst_common.errors import InputError


@click.command(short_help="N–M and N–Mx–My interaction of a section, or N–M of a member.")
@click.option("--member", is_flag=True, help="The whole column's diagram, against its end moment N·e.")
@click.option("--biaxial", is_flag=True, help="Contours of M and M_lateral at several axial loads.")
@click.option("--N", "N", type=float, multiple=True, help="A contour's load (kN). May be repeated.")
@bending_options
@click.option("--points", type=int, help="Points on a diagram or a contour.  [default: 41, or 49 if biaxial]")
@section_options("solver", "mesh", "stations", "strain_limit")
def command(
    member: bool, biaxial: bool, N: tuple[float, ...], angle: float, direction: float | None, **options: Any
) -> None:
    """Interaction diagrams, for each row of TABLE or a specimen given by flags.

    Save them with -o; `cfst export FILE.h5 --curves` then gives their points as a table.

    \b
    Examples:
      cfst interaction --shape circular --D 300 --t 8 --fy 355 --fc 40 --plot section.png
      cfst interaction --shape circular --D 300 --t 8 --fy 355 --fc 40 --L 6000 --member -o member.h5
      cfst interaction --shape rectangular --D 300 --B 200 --t 8 --fy 355 --fc 40 --biaxial --N 1500
    """
    from cfst.api.section_analysis import bending_direction
    from cfst.store.slicing import concatenate
    from cfst_solvers.setups import interaction as diagrams

    degrees, directed = bending_direction(angle, direction)
    if biaxial and (member or angle or directed):
        raise InputError(
            "--biaxial goes all round a section, so it takes no --member, --angle or --direction"
        )
    if N and not biaxial:
        raise InputError("--N sets the contours of --biaxial; an N–M diagram covers every load")
    if not member:
        note_member_flags(options, "; add --member for the whole column")
    loads = [in_our_units("N", load, "kN", options) for load in N]

    def analysis(batch: Any, model: Any, settings: Any) -> Any:
        rows = batch.rows()
        if biaxial:
            return concatenate(
                [diagrams.biaxial_interaction(row, loads or None, model, settings) for row in rows]
            )
        return concatenate(
            [diagrams.interaction(row, member, degrees, model, settings, directed) for row in rows]
        )

    analyse_and_report(
        analysis, options | {"N": N}, points=diagrams.CONTOUR_POINTS if biaxial else diagrams.DIAGRAM_POINTS
    )
