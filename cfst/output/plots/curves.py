"""One case's curve, interaction diagram or deflected shape."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cfst.output.plots.canvas import finish, literal, styled
from cfst.output.plots.labels import axis_label, proper_name, unit_of
from cfst.output.targets import FIGURE_SUFFIXES
from cfst.store.case import Case
from cfst_common.arrays import Array
from cfst_common.errors import InputError, unknown_name
from cfst_common.files import FilePath
from cfst_common.units import Units
from cfst_solvers.solution import CURVE_KINDS

# The usual axes are the first two quantities of each kind of curve, except for these.
_USUAL_AXES = {"biaxial_interaction": ("M_lateral", "M"), "lateral": ("displacement", "H")}
# The axis that goes with one that is asked for alone, where that is not the usual one.
_PARTNERS = {"lateral": {"curvature": "M"}, "shape": {"z": "u"}}
_OF_THE_SHAPE = ("z", "u", "u_lateral")
_MEASURED = {"N": "N_test", "H": "H_test"}


def axes_of(case: Case, x: str | None, y: str | None) -> tuple[dict[str, Array], str, str]:
    """The quantities that can be drawn, and the two to draw when `x` or `y` is left out."""
    kind = "shape" if case.deflected_shape and {x, y} & set(_OF_THE_SHAPE) else case["solver"]
    columns = dict(case.curves[kind])
    if kind == "stub" and case["L"] > 0:
        columns["shortening"] = columns["strain"] * case["L"]
    if kind == "lateral":
        columns["drift"] = columns["displacement"] / case["L"]
    across, up = ("u", "z") if kind == "shape" else _USUAL_AXES.get(kind) or CURVE_KINDS[kind][:2]
    # A member that bends only sideways has nothing to show in the plane of D.
    sideways = {
        name: f"{name}_lateral"
        for name in ("um", "u")
        if f"{name}_lateral" in columns and np.ptp(columns[name]) < 1e-6 * np.ptp(columns[f"{name}_lateral"])
    }
    up = _PARTNERS.get(kind, {}).get(x or "", up)
    return columns, x or sideways.get(across, across), y or sideways.get(up, up)


def label_axes(ax: Axes, x: str, y: str, kind: str, units: Units) -> None:
    own = {"M": units.label("End moment $N e$", "kN m")} if kind == "member_interaction" else {}
    ax.set(xlabel=own.get(x) or axis_label(x, units), ylabel=own.get(y) or axis_label(y, units))


def plot_case(
    case: Case,
    x: str | None,
    y: str | None,
    *,
    path: FilePath | None,
    ax: Axes | None,
    units: Units,
    label: str | None = None,
) -> Figure:
    if not case.curve:
        cause = case["message"] or "it was not kept"
        raise InputError(f"{case['id'] or 'the result'} has no curve to draw: {cause}")
    if str(x).lower().endswith(FIGURE_SUFFIXES):
        raise InputError(f"the first argument is the quantity on the x axis; to save, give path={str(x)!r}")
    columns, x, y = axes_of(case, x, y)
    for name in (x, y):
        if name not in columns:
            raise unknown_name("quantity", name, columns)
    columns = {name: units.outward(values, unit_of(name)) for name, values in columns.items()}
    kind, alone = case["solver"], ax is None
    ax = styled(ax)
    words = literal(f"{case['id'] or 'specimen'}, {proper_name(case['model'])}" if label is None else label)
    if kind == "biaxial_interaction":
        _contours(ax, columns, x, y, units)
    else:
        name = words if not alone else "total" if kind == "stub" and case["filled"] else "predicted"
        (line,) = ax.plot(columns[x], columns[y], label=name, linewidth=1.1 if kind == "lateral" else 1.5)
        if "z" not in columns and case["stop_reason"] and case["status"] == "ok":
            peak = case.peak_point
            ax.plot(columns[x][peak], columns[y][peak], "o", color=line.get_color(), markersize=5)
    if alone:
        ax.set_title(words)
        _add_context(ax, case, columns, x, y, units)
    label_axes(ax, x, y, kind, units)
    if kind == "biaxial_interaction":
        ax.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    elif len(ax.get_legend_handles_labels()[1]) > alone:
        ax.legend(frameon=False)
    return finish(ax, path)


def _add_context(ax: Axes, case: Case, columns: dict[str, Array], x: str, y: str, units: Units) -> None:
    """What a figure of one case has room for: the materials' shares, the measured peak, and the origin."""
    if (case["solver"], y) == ("stub", "N") and case["filled"]:
        ax.plot(columns[x], columns["N_steel"], "--", label="steel")
        ax.plot(columns[x], columns["N_concrete"], ":", label="concrete")
    if y in _MEASURED and case["stop_reason"] and not np.isnan(measured := case.number(_MEASURED[y])):
        level = units.outward(measured, "kN")
        ax.axhline(level, color="0.4", linewidth=0.8, linestyle="-.", label="measured peak")
    for values, start_at, draw_line in (
        (columns[x], ax.set_xlim, ax.axvline),
        (columns[y], ax.set_ylim, ax.axhline),
    ):
        if values.min() >= 0:
            start_at(0)
        elif values.max() > 0:
            draw_line(0, color="0.6", linewidth=0.6, zorder=1)


def _contours(ax: Axes, columns: dict[str, Array], x: str, y: str, units: Units) -> None:
    for load in np.unique(columns["N"]):
        level = columns["N"] == load
        ax.plot(columns[x][level], columns[y][level], label=f"$N$ = {load:,.0f} {units.name('kN')}")
    if {x, y} == {"M", "M_lateral"}:
        ax.set_aspect("equal", adjustable="datalim")
