"""Figures of many results: which one to draw, and their curves together."""

from collections.abc import Iterator, Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from cfst.output.plots.canvas import COLOURS, finish, literal, new_figure, styled
from cfst.output.plots.curves import axes_of, label_axes, plot_case
from cfst.output.plots.labels import unit_of
from cfst.output.plots.parameters import (
    LONGEST_LABEL,
    names_of,
    plot_against,
    sample_note,
    swept_quantities,
    thinned,
)
from cfst.store.case import Case
from cfst.store.selection import Selection
from cfst_common.arrays import Array
from cfst_common.errors import InputError
from cfst_common.files import FilePath
from cfst_common.units import Units
from cfst_solvers.solution import CASE_COLUMNS, CURVE_KINDS, CURVE_UNITS, FLAG, TEXT

_MOST_CURVES = 300
_DASHES = ("-", "--", "-.", ":")


def plot_cases(
    cases: Selection,
    x: str | None,
    y: str | None,
    by: str | None,
    labels: Sequence[str] | None,
    *,
    path: FilePath | None,
    ax: Axes | None,
    units: Units,
) -> Figure:
    if not len(cases):
        raise InputError("there are no cases to plot")
    if labels is not None and (isinstance(labels, str) or len(labels) != len(cases)):
        raise InputError(f"labels must be a list with one name for each of the {len(cases):,} cases")
    of_curves = (x or y) in (*CURVE_UNITS, "drift") and (x or y) not in cases.headings
    if not of_curves:
        # A few cases picked from a sweep are wanted for their curves.
        few = labels is not None or len(cases) <= (1 if len(cases) == cases.store.count else len(COLOURS))
        if x is None and (y or by or not few) and (swept := swept_quantities(cases)):
            x = next((name for name in swept if CASE_COLUMNS.get(name) not in (TEXT, FLAG)), swept[0])
        if x is not None and labels is not None:
            raise InputError("labels name curves; to colour the points by a column, use by")
        if x is not None:
            return finish(plot_against(cases, x, y, by, ax, units), path)
    if by or (y and not of_curves):
        raise InputError("name the column to plot against, with --x (x=)")
    if len(cases) == 1:
        label = None if labels is None else str(next(iter(labels)))
        return plot_case(next(_each(cases)), x, y, path=path, ax=ax, units=units, label=label)
    return finish(_curves(cases, x, y, labels, ax, units), path)


def _each(cases: Selection) -> Iterator[Case]:
    return (case for solution in cases.solutions() for case in Case.each_of(solution))


def _curves(
    cases: Selection,
    x: str | None,
    y: str | None,
    labels: Sequence[str] | None,
    ax: Axes | None,
    units: Units,
) -> Axes:
    """A panel for each pair of axes that the cases' kinds of curve call for."""
    shown = thinned(cases, _MOST_CURVES) if labels is None else cases
    panels: dict[tuple[str, str], list[tuple[str, Array]]] = {}
    kinds = {}
    for case, name in zip(_each(shown), names_of(shown, units) if labels is None else labels, strict=True):
        if case.curve and case["solver"] in CURVE_KINDS:
            columns, across, up = axes_of(case, x, y)
            if across in columns and up in columns:
                points = [units.outward(columns[axis], unit_of(axis)) for axis in (across, up)]
                panels.setdefault((across, up), []).append((str(name), np.column_stack(points)))
                kinds[across, up] = case["solver"]
    if not panels and (x or y):
        raise InputError(f"these results have no curves of {' and '.join(filter(None, (x, y)))}")
    if not panels:
        raise InputError("these results have no curves; plot a column against another, with --x (x=)")
    if ax is not None and len(panels) > 1:
        raise InputError("these curves are of several kinds, which cannot share axes; select one solver's")
    axes = [ax] if ax else new_figure(1.5 + 4.5 * len(panels)).subplots(1, len(panels), squeeze=False)[0]
    for panel, (pair, curves) in zip(map(styled, axes), panels.items(), strict=True):
        if len(curves) <= len(COLOURS) or labels is not None:
            # Dashes tell the curves apart once the colours run out.
            dashes = cycle(dash for dash in _DASHES for _ in COLOURS)
            for (name, line), dash in zip(curves, dashes, strict=False):
                panel.plot(*line.T, dash, label=literal(name[:LONGEST_LABEL]) or " ")
            if any(name for name, _ in curves):
                panel.legend(frameon=False, fontsize="small")
        else:
            lines = [line for _, line in curves]
            panel.add_collection(LineCollection(lines, color=COLOURS[0], lw=0.7, alpha=0.6))
            panel.autoscale()
            panel.set_title(f"{len(curves):,} cases{sample_note(shown, cases)}", fontsize="medium")
        label_axes(panel, *pair, kinds[pair], units)
    return axes[0]
