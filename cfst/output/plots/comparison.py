"""Measured curves over predicted ones."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from cfst.output.plots.canvas import COLOURS, finish, literal, styled
from cfst.output.plots.labels import axis_label, proper_name, unit_of
from cfst.output.plots.validation import panel_axes
from cfst_common.arrays import Array
from cfst_common.files import FilePath
from cfst_common.units import Units
from cfst_validation.curves.measured import MeasuredCurve
from cfst_validation.curves.measures import as_far_as, travel
from cfst_validation.curves.prediction import CurveTest, PredictedCurve
from cfst_validation.scoring.curve_card import CurveCard

DASHES = ("-", "--", "-.", ":")


def plot_comparison(
    raw: MeasuredCurve,
    test: CurveTest,
    predicted: Mapping[str, PredictedCurve],
    units: Units,
    *,
    path: FilePath | None = None,
    ax: Axes | None = None,
) -> Figure:
    ax = styled(ax)
    # Joining the origin is the one correction that moves no point.
    if not np.array_equal(raw.x[raw.x != 0], test.x[test.x != 0]) and not test.cyclic:
        x, N = (values * (np.sign(np.nanmedian(values)) or 1) for values in (raw.x * test.x_factor, raw.N))
        ax.plot(
            *_shown(test, test.direction * x, test.direction * N, units),
            color="0.72",
            linewidth=0.7,
            label="as recorded",
        )
    draw_overlay(ax, test, predicted, units)
    ax.legend(frameon=False, fontsize=9)
    return finish(ax, path)


def plot_overlays(card: CurveCard, chosen: Sequence[int], units: Units, *, ax: Axes | None = None) -> Figure:
    """A panel for each of the chosen curves, under one legend."""
    axes = [ax] if ax else panel_axes(len(chosen), 4, (6.0, 4.2) if len(chosen) == 1 else (3.1, 2.6))
    lines: dict[object, Line2D] = {}
    for panel, index in zip(axes, chosen, strict=True):
        predicted = {name: curves[index] for name, curves in card.predicted.items()}
        draw_overlay(styled(panel), card.curves.prepared[index], predicted, units, small=len(chosen) > 1)
        lines |= {line.get_label(): line for line in panel.get_lines()}
    if len(axes) == 1:
        axes[0].legend(frameon=False, fontsize=9)
    else:
        across = min(len(lines), 2 * min(len(axes), 3))
        finish(axes[0]).legend(
            handles=[*lines.values()], loc="outside upper center", ncols=across, frameon=False
        )
    return finish(axes[0])


def draw_overlay(
    ax: Axes, test: CurveTest, predicted: Mapping[str, PredictedCurve], units: Units, *, small: bool = False
) -> None:
    """The predictions as far as the record goes. Each model has the same style in every panel."""
    width = 0.8 if test.cyclic else 1.2
    for number, (name, curve) in enumerate(predicted.items()):
        if curve.status == "ok":
            ax.plot(
                *_shown(test, *as_far_as(curve.x, curve.N, 1.05 * travel(test.x)[-1]), units),
                DASHES[number % len(DASHES)],
                color=COLOURS[number % len(COLOURS)],
                linewidth=width if number else 1.4 * width,
                label=literal(proper_name(name)),
            )
    x, N = _shown(test, test.x, test.N, units)
    marker = "o" if len(x) <= 100 else None
    ax.plot(x, N, color="black", linewidth=width, marker=marker, markersize=2.5, label="measured")
    if test.direction < 0:
        ax.set_xlim(1.05 * x[-1], 0)
        ax.set_ylim(top=0)
    elif not test.cyclic:
        ax.set_xlim(0, 1.05 * x[-1])
        ax.set_ylim(bottom=0)
    size = 8 if small else None
    ax.set_xlabel(axis_label(test.kind, units), fontsize=size)
    ax.set_ylabel(axis_label(test.load, units), fontsize=size)
    ax.tick_params(labelsize=size)
    ax.set_title(
        literal(test.specimen.id + (" (rig removed)" if test.rig_removed else "")), fontsize=size or 10
    )


def _shown(test: CurveTest, x: Array, load: Array, units: Units) -> tuple[Array, Array]:
    return units.outward(x, unit_of(test.kind)), units.outward(load, unit_of(test.load))
