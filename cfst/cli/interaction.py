"""`cfst interaction`"""

from pathlib import Path
from typing import Any

import click

from cfst.cli.options.groups import PATH, with_options
from cfst.cli.options.models import OneModel
from cfst.cli.options.outputs import Outputs
from cfst.cli.options.settings import SettingFlags
from cfst.cli.options.specimens import SpecimenOptions
from cfst.cli.sections import SECTION_FIELDS, Bending, analyse_and_report, note_member_flags
from cfst_common.errors import InputError


@click.command(short_help="N–M and N–Mx–My interaction of a section, or N–M of a member.")
@click.option("--member", is_flag=True, help="The whole column's diagram, against its end moment N·e.")
@click.option("--biaxial", is_flag=True, help="Contours of M and M_lateral at several axial loads.")
@click.option("--N", "N", type=float, multiple=True, help="A contour's load (kN). May be repeated.")
@with_options(Bending)
@click.option("--points", type=int, help="Points on a diagram or a contour.  [default: 41, or 49 if biaxial]")
@click.argument("table", type=PATH, required=False)
@with_options(Outputs)
@with_options(OneModel)
@with_options(SettingFlags, "solver", "mesh", "stations", "strain_limit")
@with_options(SpecimenOptions, *SECTION_FIELDS)
def command(
    member: bool,
    biaxial: bool,
    N: tuple[float, ...],
    bending: Bending,
    points: int | None,
    table: Path | None,
    outputs: Outputs,
    choice: OneModel,
    settings: SettingFlags,
    specimens: SpecimenOptions,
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

    degrees, directed = bending_direction(bending.angle, bending.direction)
    if biaxial and (member or bending.angle or directed):
        raise InputError(
            "--biaxial goes all round a section, so it takes no --member, --angle or --direction"
        )
    if N and not biaxial:
        raise InputError("--N sets the contours of --biaxial; an N–M diagram covers every load")
    if not member:
        note_member_flags(specimens, settings, "; add --member for the whole column")
    loads = [specimens.units.inward("N", load, "kN") for load in N]

    def analysis(batch: Any, model: Any, chosen: Any) -> Any:
        rows = batch.rows()
        if biaxial:
            return concatenate(
                [diagrams.biaxial_interaction(row, loads or None, model, chosen) for row in rows]
            )
        return concatenate(
            [diagrams.interaction(row, member, degrees, model, chosen, directed) for row in rows]
        )

    if points is None:
        points = diagrams.CONTOUR_POINTS if biaxial else diagrams.DIAGRAM_POINTS
    settings = settings.replace(points=points)
    analyse_and_report(analysis, table, specimens, choice, settings, outputs, with_load=bool(N))
