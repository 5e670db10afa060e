"""Column curves and interaction diagrams of several formulas and models, with tests."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cfst.output.plots.canvas import COLOURS, finish, literal, styled
from cfst.output.plots.labels import axis_label, proper_name
from cfst_common.arrays import AnyArray, Array
from cfst_common.files import FilePath
from cfst_common.units import Units

_PLAIN_LABELS = {"L": ("Slenderness L/D", ""), "M": ("First-order moment $M$", "kN·m")}
_RELATIVE_LABELS = {
    "L": r"Relative slenderness $\bar\lambda$ (EN 1994)",
    "M": "First-order moment $M/M_{pl}$",
}
_MARKERS = ("", "o", "s")


def plot_diagram(
    lines: Mapping[str, tuple[Array, Array, AnyArray]],
    bold: Collection[str],
    along: str,
    tests: Sequence[tuple[float, float]] | None,
    title: str,
    units: Units,
    labels: Mapping[str, str],
    path: FilePath | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Each line is (x, N, flagged). Those named in `bold` are thicker. With `tests`, the axes are ratios."""
    ax = styled(ax)
    if tests:
        x, N = np.transpose(tests)
        label = f"{len(tests):,} test{'s' * (len(tests) > 1)}"
        ax.scatter(x, N, s=14, facecolors="none", edgecolors="0.5", linewidths=0.7, label=label)
    # Markers tell lines apart once the colours run out.
    styles = cycle((colour, marker) for marker in _MARKERS for colour in COLOURS)
    for (name, (x, N, flagged)), (colour, marker) in zip(lines.items(), styles, strict=False):
        label = literal(labels.get(name) or proper_name(name))
        if np.isfinite(N).sum() == 1:
            ax.plot(x, N, "D", color=colour, clip_on=False, label=label)
            continue
        width = 2.2 if name in bold else 1.4
        line = partial(ax.plot, color=colour, linewidth=width, marker=marker, markersize=3, markevery=8)
        line(x, N, linestyle="--")
        line(x, np.where(flagged, np.nan, N), label=label)
    if any(flagged.any() for _, _, flagged in lines.values()):
        ax.plot([], [], color="0.3", linewidth=1, linestyle="--", label="with warnings")
    ax.set_xlabel(units.label(*_PLAIN_LABELS[along]) if tests is None else _RELATIVE_LABELS[along])
    ax.set_ylabel(axis_label("N", units) if tests is None else "Axial load $N/(A_s f_y + A_c f_c)$")
    ax.set_xlim(left=0)
    ax.set_ylim(bottom=0)
    ax.set_title(title, fontsize=10)
    ax.legend(frameon=False, fontsize=8, ncols=1 + len(lines) // 9)
    return finish(ax, path)
