"""Stress–strain laws."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cfst.plots.canvas import LABELS, FilePath, finish, literal, new_figure, styled
from materials.law import StressStrain


def plot_law(law: StressStrain, max_strain: float, path: FilePath | None, ax: Axes | None) -> Figure:
    ax = styled(ax)
    tension = max_strain if law.material == "steel" else 0.1 * max_strain
    strain = np.concatenate([np.linspace(-tension, 0, 500, endpoint=False), np.linspace(0, max_strain, 1000)])
    ax.plot(strain, law(strain), label=literal(law.name))
    ax.set(
        xlabel="Strain ε (mm/mm), compression positive",
        ylabel=LABELS["stress"],
        title=law.material.capitalize(),
    )
    ax.locator_params(axis="x", nbins=5)
    ax.legend(frameon=False)
    return finish(ax, path)


def plot_laws(laws: Sequence[StressStrain], max_strain: float, path: FilePath | None) -> Figure:
    figure = new_figure(4.5 * len(laws), 3.6)
    for law, ax in zip(laws, figure.subplots(1, len(laws), squeeze=False)[0], strict=True):
        plot_law(law, max_strain, None, ax)
    return finish(figure, path)
