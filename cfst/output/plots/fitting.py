"""Peaks and curves before and after a fit."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cfst.output.plots.canvas import finish, styled
from cfst.output.plots.comparison import draw_overlay
from cfst.output.plots.validation import panel_axes, peak_label, plot_parity
from cfst_common.arrays import Array
from cfst_common.files import FilePath
from cfst_common.units import Units
from cfst_fibre.models.model import Model
from cfst_validation.curves.prediction import CurvePredictor
from cfst_validation.fitting.evidence import Evidence
from cfst_validation.scoring.predictors import PEAKS, peak_kinds

MOST_CURVES = 9


def plot_fit(
    evidence: Evidence,
    peaks: Mapping[str, Array],
    models: Mapping[str, Model],
    units: Units,
    *,
    path: FilePath | None = None,
    ax: Axes | None = None,
) -> Figure:
    """A parity panel for each stage in `peaks`, then panels for some curves; on `ax`, one panel only."""
    stages = [stage for stage, predicted in peaks.items() if np.isfinite(predicted).any()]
    spread = np.linspace(0, len(evidence.curves) - 1, min(len(evidence.curves), MOST_CURVES))
    tests = [evidence.curves[round(place)] for place in spread]
    if ax is None:
        count = len(stages) + len(tests)
        panels = panel_axes(count, 3, (6.0, 4.2) if count == 1 else (4.0, 3.7))
    else:
        stages, tests, panels = stages[-1:], [] if stages else tests[:1], [ax]
    kinds, shapes = peak_kinds(evidence.rows), evidence.rows.shape
    scale = np.array([units.outward(1.0, PEAKS[kind][0]) for kind in kinds])
    quantity = "\nor ".join(peak_label(kind, units) for kind in PEAKS if kind in kinds)
    for stage, panel in zip(stages, panels, strict=False):
        measured, predicted = scale * evidence.measured, scale * peaks[stage]
        plot_parity(measured, predicted, groups=shapes, quantity=quantity, title=stage, ax=panel)
    predict = CurvePredictor(tests, evidence.settings)
    curves = {name: predict(model) for name, model in models.items()}
    for index, (test, panel) in enumerate(zip(tests, panels[len(stages) :], strict=True)):
        draw_overlay(styled(panel), test, {name: found[index] for name, found in curves.items()}, units)
        panel.legend(frameon=False, fontsize=9)
    return finish(panels[0], path)
