"""Predictions against tests: parity, and bias against the specimens' properties."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter
from numpy.typing import ArrayLike

from cfst.output.plots.canvas import COLOURS, finish, literal, new_figure, styled
from cfst.output.plots.labels import proper_name
from cfst_common.arrays import Array
from cfst_common.files import FilePath
from cfst_common.units import Units
from cfst_validation.scoring.peak_card import PROPERTY_UNITS, PeakCard
from cfst_validation.scoring.predictors import PEAKS
from cfst_validation.scoring.statistics import scored, summarise

MARKERS = "os^Dv<>P"
BIAS_LABELS = {"D/t": "$D/t$", "fy": "$f_y$", "fc": "$f_c$, cylinder", "L/D": "$L/D$", "e/D": "$e/D$"}
PEAK_WORDS = {"N": "load", "M": "moment", "H": "transverse load"}
TREND_BINS = 8
FEWEST_IN_BIN = 5


def plot_parity(
    measured: ArrayLike,
    predicted: ArrayLike,
    *,
    groups: ArrayLike | None = None,
    quantity: str = "load (kN)",
    title: str = "",
    span: ArrayLike = (),
    path: FilePath | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Predicted against measured, with a marker for each of `groups` and lines at ±10 %.

    The axes also take in the values in `span`, so that several panels can agree.
    """
    tests, predictions = np.asarray(measured, dtype=float), np.asarray(predicted, dtype=float)
    labels = np.full(len(tests), "") if groups is None else np.asarray(groups, dtype=str)
    ax = styled(ax or new_figure(4.8, 4.8).add_subplot())
    shown = scored(tests, predictions)
    # Colours go by every group, drawn or not, so that they agree between panels.
    for number, label in enumerate(sorted(set(labels[np.isfinite(tests)]))):
        if (chosen := shown & (labels == label)).any():
            style = _points(number, int(shown.sum()))
            ax.scatter(tests[chosen], predictions[chosen], label=literal(label), **style)
    values = np.r_[tests[tests > 0], predictions[shown], span]
    ends = np.array([values.min() / 1.2, values.max() * 1.2] if len(values) else [1.0, 10.0])
    ax.plot(ends, ends, color="0.2", linewidth=0.9)
    for factor, label in ((1.1, "±10 %"), (0.9, None)):
        ax.plot(ends, factor * ends, color="0.45", linewidth=0.7, linestyle="--", label=label)
    if ends[1] > 10 * ends[0]:
        _logarithmic(ax, "xy", ends[1] / ends[0])
    else:
        for axis in (ax.xaxis, ax.yaxis):
            axis.set(major_locator=MaxNLocator(5, steps=[1, 2, 5, 10]), major_formatter=FuncFormatter(_plain))
    ax.set(xlim=ends, ylim=ends, xlabel=f"Measured {quantity}", ylabel=f"Predicted {quantity}")
    ax.set_box_aspect(1)
    missing = f", {(~shown).sum():,} not scored" if not shown.all() else ""
    count = f"{shown.sum():,} test{'' if shown.sum() == 1 else 's'}{missing}"
    ax.set_title(f"{literal(proper_name(title))}: {count}" if title else count, fontsize=10)
    if shown.sum() > 1:
        found = summarise(tests, predictions)
        text = f"measured/predicted\nmean {found.mean:.3f}\nCOV {found.cov:.3f}"
        ax.text(0.97, 0.03, text, transform=ax.transAxes, ha="right", va="bottom", fontsize=8)
    ax.legend(frameon=False, fontsize=8, loc="upper left")
    return finish(ax, path)


def peak_label(kind: str, units: Units) -> str:
    return units.label(PEAK_WORDS[kind], PEAKS[kind][0])


def plot_parities(card: PeakCard, kind: str, units: Units, *, ax: Axes | None = None) -> Figure | None:
    """A parity panel for each predictor, of the peaks "N", "M" or "H"; None if it would be empty."""
    chosen = card.kinds == kind
    measured, *predicted = (
        units.outward(values[chosen], PEAKS[kind][0])
        for values in (card.measured, *(found.predicted for found in card.predictions.values()))
    )
    panels = {
        name: values
        for name, values in zip(card.predictions, predicted, strict=True)
        if scored(measured, values).any()
    }
    if not panels:
        return None
    span = np.concatenate([values[scored(measured, values)] for values in panels.values()])
    axes = [ax] if ax else panel_axes(len(panels), 3, (4.8, 4.8) if len(panels) == 1 else (3.7, 3.7))
    for panel, (name, values) in zip(axes, panels.items(), strict=True):
        shapes, quantity = card.groups["shape"][chosen], peak_label(kind, units)
        figure = plot_parity(
            measured, values, groups=shapes, quantity=quantity, title=name, span=span, ax=panel
        )
    return figure


def panel_axes(count: int, most_across: int, size: tuple[float, float]) -> list[Axes]:
    """Axes of a new figure, in as even a grid as `most_across` allows. `size` is each one's, in inches."""
    down = math.ceil(count / most_across)
    across = math.ceil(count / down)
    figure = new_figure(size[0] * across, size[1] * down)
    return [figure.add_subplot(down, across, number + 1) for number in range(count)]


def plot_bias(card: PeakCard, units: Units) -> Figure | None:
    """Measured/predicted against each property that varies, a row for each predictor; None if none does."""
    ratios = {name: card.ratios[name] for name in card.contenders}
    used = np.any([card.scored[name] for name in ratios], axis=0)
    properties = {
        name: units.outward(values, PROPERTY_UNITS.get(name, ""))
        for name, values in card.properties.items()
        if ratios and _varies(values[used])
    }
    if not properties:
        return None
    figure = new_figure(max(2.1 * len(properties) + 0.5, 4.5), 1.9 * len(ratios) + 0.6)
    grid = figure.subplots(len(ratios), len(properties), sharex="col", sharey=True, squeeze=False)
    for number, (axes, (name, ratio)) in enumerate(zip(grid, ratios.items(), strict=True)):
        for ax, x in zip(axes, properties.values(), strict=True):
            shown = np.isfinite(x) & np.isfinite(ratio)
            styled(ax).axhline(1, color="0.3", linewidth=0.8)
            ax.scatter(x[shown], ratio[shown], **_points(number, 4 * int(shown.sum())) | {"marker": "o"})
            ax.plot(*_binned_medians(x[shown], ratio[shown]), color="black", marker=".", linewidth=1.2)
        axes[0].set_ylabel(f"{literal(proper_name(name))}\nmeasured/predicted", fontsize=9)
    for ax, (name, x) in zip(grid[-1], properties.items(), strict=True):
        ax.set_xlabel(units.label(BIAS_LABELS[name], PROPERTY_UNITS.get(name, "")))
        ax.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))
        if name == "e/D" and np.any(x > 2):
            ax.set_xscale("symlog", linthresh=0.1)
            ax.set_xlim(left=-0.02)
            ax.xaxis.set_major_formatter(FuncFormatter(_plain))
    if np.any(np.concatenate(list(ratios.values())) > 2):
        _logarithmic(grid[0, 0], "y", 1.0)
    return figure


def _varies(values: Array) -> bool:
    """By more than rounding would explain, as where every length is a nominal 3 D."""
    known = values[np.isfinite(values)]
    return len(known) > 1 and np.ptp(known) > 0.02 * np.abs(known).max()


def _points(number: int, count: int) -> dict:
    return {
        "color": COLOURS[number % len(COLOURS)],
        "marker": MARKERS[number % len(MARKERS)],
        "s": 20 if count < 300 else 10 if count < 3000 else 5,
        "alpha": 0.7 if count < 1000 else 0.45,
        "linewidths": 0,
        "rasterized": count > 20_000,
    }


def _plain(value: float, _position: object) -> str:
    return f"{value:,g}"


def _logarithmic(ax: Axes, which: str, span: float) -> None:
    ax.set(**{f"{name}scale": "log" for name in which})
    for name in which:
        axis = getattr(ax, f"{name}axis")
        axis.set_major_locator(LogLocator(subs=(1,) if span > 100 else (1, 2, 5)))
        axis.set_major_formatter(FuncFormatter(_plain))
        axis.set_minor_formatter(NullFormatter())


def _binned_medians(x: Array, y: Array) -> tuple[list[float], list[float]]:
    if len(x) < 2 * FEWEST_IN_BIN:
        return [], []
    # Edges rather than equal counts, so that equal values, such as e/D = 0, share a bin.
    edges = np.quantile(x, np.linspace(0, 1, min(TREND_BINS, len(x) // (2 * FEWEST_IN_BIN)) + 1)[1:-1])
    index = np.searchsorted(edges, x)
    bins = [index == number for number in np.unique(index) if (index == number).sum() >= FEWEST_IN_BIN]
    return [float(np.median(x[chosen])) for chosen in bins], [float(np.median(y[chosen])) for chosen in bins]
