"""Axes, labels and saving, so that every figure looks the same."""

import sys
from pathlib import Path
from typing import cast

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cfst.store.targets import FilePath, check_figure_name

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555", "#B8A800")
LABELS = {
    "N": "Axial load N (kN)",
    "M": "Moment M (kN·m)",
    "M_lateral": "Lateral moment (kN·m)",
    "um": "Mid-height deflection $u_m$ (mm)",
    "um_lateral": "Lateral mid-height deflection (mm)",
    "shortening": "Axial shortening (mm)",
    "curvature": "Curvature (1/mm)",
    "strain": "Axial strain ε (mm/mm)",
    "strain_max": "Extreme compressive strain (mm/mm)",
    "strain_min": "Least strain (mm/mm)",
    "stress": "Stress σ (MPa)",
    "N_steel": "Load on the steel (kN)",
    "N_concrete": "Load on the concrete (kN)",
    "z": "Height z (mm)",
    "u": "Deflection u (mm)",
    "u_lateral": "Lateral deflection (mm)",
    "curvature_lateral": "Lateral curvature (1/mm)",
    "angle": "Direction of bending (degrees)",
}


def new_figure(width: float = 6.0, height: float = 4.2) -> Figure:
    """A figure that `plt.show()` and notebooks display if pyplot is in use, and that needs no screen."""
    if "matplotlib.pyplot" in sys.modules or "ipykernel" in sys.modules:
        from matplotlib import pyplot

        return pyplot.figure(figsize=(width, height), layout="constrained")
    return Figure(figsize=(width, height), layout="constrained")


def styled(ax: Axes | None = None) -> Axes:
    """The given axes, or those of a new figure, in the house style."""
    if ax is None:
        ax = new_figure().add_subplot()
    if not ax.has_data():
        ax.set_prop_cycle(color=COLOURS)
    ax.grid(color="0.9", linewidth=0.6)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def literal(text: str) -> str:
    """Users' text for a label: Matplotlib reads `$` as maths and hides a label that starts with `_`."""
    escaped = text.replace("$", r"\$")
    return f" {escaped}" if escaped.startswith("_") else escaped


def finish(drawn: Axes | Figure, path: FilePath | None = None) -> Figure:
    """The figure, saved to `path` if given, in the format that its suffix names."""
    figure = drawn if isinstance(drawn, Figure) else cast(Figure, drawn.figure)
    if path is not None:
        check_figure_name(Path(path))
        figure.savefig(path, dpi=200)
        if "matplotlib.pyplot" in sys.modules:
            sys.modules["matplotlib.pyplot"].close(figure)
    return figure
