"""Stress–strain laws."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cfst.output.plots.canvas import finish, literal, new_figure, styled
from cfst.output.plots.labels import axis_label, proper_name
from cfst_common.files import FilePath
from cfst_common.units import UnitsLike, get_units
from cfst_materials.law import StressStrain


def plot_law(
    law: StressStrain,
    max_strain: float,
    path: FilePath | None,
    ax: Axes | None,
    units: UnitsLike = None,
    label: str | None = None,
) -> Figure:
    system = get_units(units)
    ax = styled(ax)
    tension = max_strain if law.material == "steel" else 0.1 * max_strain
    strain = np.concatenate([np.linspace(-tension, 0, 500, endpoint=False), np.linspace(0, max_strain, 1000)])
    ax.plot(strain, system.outward(law(strain), "MPa"), label=literal(label or proper_name(law.name)))
    ax.set(
        xlabel="Strain ε, compression positive",
        ylabel=axis_label("stress", system),
        title=law.material.capitalize(),
    )
    ax.legend(frameon=False)
    return finish(ax, path)


def plot_laws(
    laws: Sequence[StressStrain],
    max_strain: float,
    path: FilePath | None,
    units: UnitsLike = None,
    titles: Sequence[str] = (),
) -> Figure:
    across = 2 if len(laws) == 4 else min(len(laws), 3)
    down = math.ceil(len(laws) / across)
    figure = new_figure(4.5 * across, 3.6 * down)
    for number, law in enumerate(laws, 1):
        plot_law(law, max_strain, None, figure.add_subplot(down, across, number), units)
    for ax, title in zip(figure.axes, titles, strict=False):
        ax.set_title(title)
    return finish(figure, path)
