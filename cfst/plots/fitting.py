"""Peaks and curves before and after a fit."""

import math
from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cfst.plots.canvas import FilePath, finish, new_figure
from cfst.plots.comparison import plot_comparison
from cfst.plots.validation import plot_parity
from fibre.model import Model
from fibre.specimen import Specimen
from materials.arrays import Array
from validation.curve_prediction import predict_curves
from validation.evidence import Evidence
from validation.predictors import is_beam, measured_peaks

MOST_CURVES = 9


def plot_fit(
    evidence: Evidence,
    peaks: Mapping[str, Array],
    models: Mapping[str, Model],
    *,
    path: FilePath | None = None,
    ax: Axes | None = None,
) -> Figure:
    """A parity panel for each stage in `peaks`, then a panel for each curve; on `ax`, one panel only."""
    stages = list(peaks) if evidence.rows else []
    tests = evidence.curves[:MOST_CURVES]
    if ax is None:
        count = len(stages) + len(tests)
        across, down = min(count, 3), math.ceil(count / 3)
        figure = new_figure(max(4.0 * across, 6.0), max(3.7 * down, 4.2))
        panels = [figure.add_subplot(down, across, number + 1) for number in range(count)]
    else:
        stages, tests, panels = stages[-1:], [] if stages else tests[:1], [ax]
    shapes = np.array([row.shape if isinstance(row, Specimen) else "" for row in evidence.rows])
    quantity = "load (kN) or moment (kN·m)" if any(map(is_beam, evidence.rows)) else "load (kN)"
    for stage, panel in zip(stages, panels, strict=False):
        plot_parity(
            measured_peaks(evidence.rows),
            peaks[stage],
            groups=shapes,
            quantity=quantity,
            title=stage,
            ax=panel,
        )
    curves = {name: predict_curves(tests, model, evidence.settings) for name, model in models.items()}
    for index, (test, panel) in enumerate(zip(tests, panels[len(stages) :], strict=True)):
        solved = {name: found[index] for name, found in curves.items() if found[index].status == "ok"}
        predicted = {name: {test.kind: curve.x, "N": curve.N} for name, curve in solved.items()}
        plot_comparison(None, test, predicted, ax=panel)
    return finish(panels[0], path)
