"""Sections made of rectangles, for tests that call the member kernel itself."""

import numpy as np

from cfst_fibre.sections.packing import MeshedSections, PartLaw
from cfst_materials.curve import polyline, stacked
from cfst_materials.memories.usual import USUAL_LOOPS
from cfst_solvers.member.traces import MemberLoading, trace_members
from cfst_solvers.settings import Settings

ES, FY, FC = 200_000, 355, 40


def law(*points):
    return polyline(*((np.array([[strain]], float), stress) for strain, stress in points))


STEEL = law((-FY / ES, -FY), (0, 0), (FY / ES, FY))
PLASTIC_CONCRETE = law((0, 0), (0.002, FC))
BRITTLE_CONCRETE = law((0, 0), (0.001, 0.75 * FC), (0.002, FC), (0.006, 0.4 * FC))


def _cells(x_lines, y_lines):
    x, y = np.meshgrid((x_lines[1:] + x_lines[:-1]) / 2, (y_lines[1:] + y_lines[:-1]) / 2)
    return x.ravel(), y.ravel(), np.outer(np.diff(y_lines), np.diff(x_lines)).ravel()


def tube(left=6, right=6, bottom=6, top=6, B=200, D=200, notch=0, cells=12):
    """(cells, edge) of a filled box with these walls; `notch` cuts a corner off, to leave an L.

    The origin is the centre of the box that holds it.
    """
    x_faces, y_faces = (
        {-B / 2, left - B / 2, B / 2 - right, B / 2},
        {-D / 2, bottom - D / 2, D / 2 - top, D / 2},
    )
    x_in, y_in = B / 2 - notch, D / 2 - notch
    x_lines = np.unique([*np.linspace(-B / 2, B / 2, cells + 1), *x_faces, x_in, x_in - right])
    y_lines = np.unique([*np.linspace(-D / 2, D / 2, cells + 1), *y_faces, y_in, y_in - top])
    x, y, area = _cells(x_lines, y_lines)
    present = (x < x_in) | (y < y_in)
    core = (x > left - B / 2) & (x < B / 2 - right) & (y > bottom - D / 2) & (y < D / 2 - top)
    core &= (x < x_in - right) | (y < y_in - top)
    parts = [np.column_stack([x, y, area * part]) for part in (present & ~core, core)]
    edge = [(-B / 2, -D / 2), (B / 2, -D / 2), (B / 2, y_in), (x_in, D / 2), (-B / 2, D / 2)]
    return np.array(parts), np.array(edge)


def traced(section, concrete, biaxial=False, unloading=False, rough=False, settings=None, **given):
    """Fields of MemberLoading broadcast together; those left out are zero, or the usual bow and hinge."""
    usual = {"bow": given["L"] / 1000, "hinge_length": np.minimum(200, given["L"])}
    given = dict.fromkeys(MemberLoading._fields, 0.0) | usual | given
    loading = MemberLoading(*np.array(np.broadcast_arrays(*map(np.atleast_1d, given.values())), float))
    count = len(loading.L)
    cells, edge = (np.repeat(values[None], count, axis=0) for values in section)
    laws = [
        PartLaw(stacked([curve] * count), USUAL_LOOPS[material], material, "")
        for material, curve in (("steel", STEEL), ("concrete", concrete))
    ]
    sections = MeshedSections(cells, edge, laws, unloading)
    return trace_members(sections, loading, biaxial, settings or Settings(), rough)
