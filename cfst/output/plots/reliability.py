"""Capacity factors against the target reliability index."""

from collections.abc import Mapping
from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cfst.output.plots.canvas import COLOURS, finish, literal, new_figure, styled
from cfst_common.arrays import Array
from cfst_common.files import FilePath

_FACTORS = {"phi": ("φ, steel", "-"), "phi_c": ("φc, concrete", "--")}


def plot_factors(
    curves: Mapping[str, Mapping[str, Array]],
    fixed: Mapping[str, float],
    target: float,
    title: str,
    path: FilePath | None = None,
    ax: Axes | None = None,
) -> Figure:
    """A colour for each type of member, and a line style for each factor that is not `fixed`."""
    ax = styled(ax or new_figure(7.2, 4.2).add_subplot())
    free = {name: style for name, style in _FACTORS.items() if name not in fixed}
    for (group, curve), colour in zip(curves.items(), cycle(COLOURS), strict=False):
        for name, (_, line) in free.items():
            ax.plot(curve["beta"], curve[name], line, color=colour, marker=".", markersize=4)
        ax.plot([], [], "s", color=colour, label=group)
    for label, line in free.values():
        ax.plot([], [], line, color="0.2", label=label)
    ax.axvline(target, color="0.4", linewidth=0.8, linestyle=":", label=f"β = {target:g}")
    held = "".join(f"; {_FACTORS[name][0]}, fixed at {value:g}" for name, value in fixed.items())
    ax.set(xlabel="Target reliability index β of the resistance", ylabel="Capacity factor")
    ax.set_title(literal(title) + held, fontsize=10)
    ax.legend(frameon=False, fontsize=8, loc="upper left", bbox_to_anchor=(1, 1))
    return finish(ax, path)
