"""A result's curve, interaction diagram or deflected shape."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cfst.plots.canvas import LABELS, FilePath, finish, literal, styled
from cfst.store.targets import FIGURE_SUFFIXES
from materials.errors import InputError, unknown_name

if TYPE_CHECKING:
    from cfst.api.result import Result

_USUAL_AXES = {
    "stub": ("strain", "N"),
    "sine": ("um", "N"),
    "member": ("um", "N"),
    "moment_curvature": ("curvature", "M"),
    "interaction": ("M", "N"),
    "member_interaction": ("M", "N"),
    "biaxial_interaction": ("M_lateral", "M"),
}


def plot_result(
    result: "Result", x: str | None, y: str | None, path: FilePath | None, ax: Axes | None
) -> Figure:
    if not result.curve:
        raise InputError(
            f"{result.id or 'the result'} has no curve to draw: {result.message or 'it was not kept'}"
        )
    shape = result.deflected_shape
    along_member = bool(shape) and (x in ("u", "u_lateral") or "z" in (x, y))
    columns, usual = (shape, ("u", "z")) if along_member else (result.curve, _USUAL_AXES[result.solver])
    x, y = x or usual[0], y or usual[1]
    if str(x).lower().endswith(FIGURE_SUFFIXES):
        raise InputError(f"the first argument is the quantity on the x axis; to save, give path={str(x)!r}")
    if result.solver == "stub" and result.L > 0:
        columns["shortening"] = columns["strain"] * result.L
    for name in (x, y):
        if name not in columns:
            raise unknown_name("quantity", name, columns)
    alone = ax is None
    ax = styled(ax)
    label = literal(f"{result.id or 'specimen'}, {result.model}")
    if result.solver == "biaxial_interaction":
        _contours(ax, result, x, y)
    else:
        (line,) = ax.plot(
            columns[x],
            columns[y],
            label=label if not alone else "total" if result.solver == "stub" else "predicted",
        )
        if not along_member and result.stop_reason and result.status == "ok":
            peak = result._peak_point()
            ax.plot(columns[x][peak], columns[y][peak], "o", color=line.get_color(), markersize=5)
    if alone:
        ax.set_title(label)
        if (result.solver, y) == ("stub", "N"):
            ax.plot(columns[x], columns["N_steel"], "--", label="steel")
            ax.plot(columns[x], columns["N_concrete"], ":", label="concrete")
        if y == "N" and result.stop_reason and not np.isnan(result.N_test):
            ax.axhline(result.N_test, color="0.4", linewidth=0.8, linestyle="-.", label="measured peak")
        if min(columns[x]) >= 0:
            ax.set_xlim(left=0)
        if min(columns[y]) >= 0:
            ax.set_ylim(bottom=0)
    labels = LABELS | ({"M": "End moment N·e (kN·m)"} if result.solver == "member_interaction" else {})
    ax.set(xlabel=labels[x], ylabel=labels[y])
    ax.locator_params(axis="x", nbins=6)
    ax.ticklabel_format(axis="x", scilimits=(-3, 6), useMathText=True)
    if result.solver == "biaxial_interaction":
        ax.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    elif len(ax.get_legend_handles_labels()[1]) > alone:
        ax.legend(frameon=False)
    return finish(ax, path)


def _contours(ax: Axes, result: "Result", x: str, y: str) -> None:
    curve = result.curve
    for load in np.unique(curve["N"]):
        level = curve["N"] == load
        ax.plot(curve[x][level], curve[y][level], label=f"N = {load:,.0f} kN")
    if {x, y} == {"M", "M_lateral"}:
        ax.set_aspect("equal", adjustable="datalim")
