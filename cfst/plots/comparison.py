"""Measured curves over predicted ones."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cfst.plots.canvas import LABELS, FilePath, finish, literal, styled
from materials.arrays import Array
from validation.curve_prediction import CurveTest
from validation.measured import MeasuredCurve

DASHES = ("-", "--", "-.", ":")


def plot_comparison(
    raw: MeasuredCurve | None,
    test: CurveTest,
    predicted: Mapping[str, Mapping[str, Array]],
    *,
    path: FilePath | None = None,
    ax: Axes | None = None,
) -> Figure:
    ax = styled(ax)
    # Joining the origin is the one correction that moves no point.
    if raw is not None and not np.array_equal(raw.x[raw.x != 0], test.x[1:]):
        x, N = raw.x * test.x_factor, raw.N
        x, N = x * (np.sign(np.nanmedian(x)) or 1), N * (np.sign(np.nanmedian(N)) or 1)
        ax.plot(x, N, color="0.72", linewidth=0.7, label="as recorded")
    for number, (name, curve) in enumerate(predicted.items()):
        ax.plot(curve[test.kind], curve["N"], DASHES[number % len(DASHES)], label=literal(name))
    marker = "o" if len(test.x) <= 100 else None
    ax.plot(test.x, test.N, color="black", linewidth=1.2, marker=marker, markersize=2.5, label="measured")
    end = 1.05 * test.x[-1]
    top = max([test.N.max(), *(np.interp(test.x, c[test.kind], c["N"]).max() for c in predicted.values())])
    ax.set(xlim=(0, end), ylim=(0, 1.08 * top), xlabel=LABELS[test.kind], ylabel=LABELS["N"])
    ax.set_title(literal(test.specimen.id), fontsize=10)
    ax.legend(frameon=False, fontsize=9)
    return finish(ax, path)
