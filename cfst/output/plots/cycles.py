"""A curve with its backbone and landmarks, and the measures of its cycles."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from cfst.output.plots.canvas import COLOURS, finish, literal, new_figure, styled
from cfst.output.plots.labels import axis_label, unit_of
from cfst_common.arrays import Array
from cfst_common.files import FilePath
from cfst_common.units import Units
from cfst_validation.curves.backbone import Backbone
from cfst_validation.curves.cycles import Cycle
from cfst_validation.curves.measures import DUCTILITY_SHARE

_BY_CYCLE = {"energy": "Energy", "damping": "Equivalent damping", "secant_stiffness": "Secant stiffness"}


def plot_analysis(
    curve: Mapping[str, Array],
    sides: Sequence[Backbone],
    cycles: Sequence[Cycle],
    own_units: Mapping[str, str],
    title: str,
    units: Units,
    *,
    path: FilePath | None = None,
    ax: Axes | None = None,
) -> Figure:
    """`curve` has the deformation and then the load. The cycles get panels if there are several."""
    if ax is None and len(cycles) > 1:
        ax = beside_cycles({"": cycles}, own_units, units)
    ax = styled(ax)

    def points(*pair: Array | Sequence[float]) -> list[Array]:
        return [
            units.outward(np.asarray(values), unit_of(name)) for name, values in zip(curve, pair, strict=True)
        ]

    ax.plot(*points(*curve.values()), color="0.6", linewidth=0.7, label="loops" if cycles else None)
    for side in sides:
        ax.plot(*points(side.x, side.load), color=COLOURS[0], label="backbone" if side is sides[0] else None)
    landmarks = {
        "yield": [
            (side.yield_deformation, side.yield_load) for side in sides if np.isfinite(side.yield_load)
        ],
        "peak": [(side.peak_deformation, side.peak_load) for side in sides],
        "85 % of the peak": [
            (side.ultimate_deformation, DUCTILITY_SHARE * side.peak_load)
            for side in sides
            if side.ultimate_reached
        ],
    }
    for (label, marks), marker, colour in zip(landmarks.items(), "os^", COLOURS[1:], strict=False):
        if marks:
            ax.plot(*points(*zip(*marks, strict=True)), marker, color=colour, label=label)
    kind, load = curve
    ax.set(xlabel=axis_label(kind, units), ylabel=axis_label(load, units))
    ax.set_title(literal(title), fontsize=10)
    ax.legend(frameon=False, fontsize=9)
    return finish(ax, path)


def beside_cycles(cycles: Mapping[str, Sequence[Cycle]], own_units: Mapping[str, str], units: Units) -> Axes:
    """Empty axes for the loops, beside panels of each record's cycles. The record named "" is black."""
    figure = new_figure(9.5, 5.2)
    grid = figure.add_gridspec(len(_BY_CYCLE), 2, width_ratios=(2, 1))
    main = figure.add_subplot(grid[:, 0])
    for row, (key, words) in enumerate(_BY_CYCLE.items()):
        ax = styled(figure.add_subplot(grid[row, 1]))
        for name, loops in cycles.items():
            values = units.outward(np.array([getattr(loop, key) for loop in loops]), own_units[key])
            ax.plot(np.arange(len(loops)) + 1, values, ".-", linewidth=1, color=None if name else "black")
        ax.xaxis.set_major_locator(MaxNLocator(6, integer=True))
        ax.set_ylabel(units.label(words, own_units[key]).replace(" (", "\n("), fontsize=9)
        ax.set_xlim(0.5, max(map(len, cycles.values())) + 0.5)
        ax.set_ylim(bottom=min(ax.get_ylim()[0], 0))
    ax.set_xlabel("Cycle")
    return main
