"""Predictions against tests: parity, and bias against the specimens' properties."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from numpy.typing import ArrayLike

from cfst.plots.canvas import COLOURS, FilePath, finish, literal, new_figure, styled
from materials.arrays import Array
from validation.scorecard import Scorecard
from validation.statistics import scored

MARKERS = "os^Dv<>P"
BIAS_LABELS = {"D/t": "D/t", "fy": "$f_y$ (MPa)", "fc": "$f_c$, cylinder (MPa)", "L/D": "L/D", "e/D": "e/D"}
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
    ax.set(xlim=ends, ylim=ends, xlabel=f"Measured {quantity}", ylabel=f"Predicted {quantity}")
    ax.set_box_aspect(1)
    missing = f", {(~shown).sum():,} not scored" if not shown.all() else ""
    ax.set_title(f"{literal(title)}{': ' if title else ''}{shown.sum():,} tests{missing}", fontsize=10)
    ax.legend(frameon=False, fontsize=8, loc="upper left")
    return finish(ax, path)


def plot_parities(card: Scorecard, *, beams: bool, ax: Axes | None = None) -> Figure | None:
    """A parity panel for each predictor, of the beams or of the rest; None if it would be empty."""
    chosen = (card.groups["member_type"] == "beam") == beams
    names = [name for name in card.contenders if card.scored[name][chosen].any()]
    if not names:
        return None
    span = np.concatenate([card.predictions[name].predicted[chosen & card.scored[name]] for name in names])
    across = 2 if len(names) == 4 else min(len(names), 3)
    down, side = math.ceil(len(names) / across), 4.8 if across == 1 else 3.7
    figure = finish(ax) if ax else new_figure(side * across, side * down)
    for number, name in enumerate(names, start=1):
        plot_parity(
            card.measured[chosen],
            card.predictions[name].predicted[chosen],
            groups=card.groups["shape"][chosen],
            quantity="moment (kN·m)" if beams else "load (kN)",
            title=name,
            span=span,
            ax=ax or figure.add_subplot(down, across, number),
        )
    return figure


def plot_bias(card: Scorecard) -> Figure:
    """Measured/predicted against each property, a row for each predictor, with binned medians."""
    properties, ratios = card.properties, {name: card.ratios[name] for name in card.contenders}
    figure = new_figure(11.0, 1.9 * len(ratios) + 0.6)
    grid = figure.subplots(len(ratios), len(properties), sharex="col", sharey=True, squeeze=False)
    for number, (axes, (name, ratio)) in enumerate(zip(grid, ratios.items(), strict=True)):
        for ax, x in zip(axes, properties.values(), strict=True):
            shown = np.isfinite(x) & np.isfinite(ratio)
            styled(ax).axhline(1, color="0.3", linewidth=0.8)
            ax.scatter(x[shown], ratio[shown], **_points(number, 4 * int(shown.sum())) | {"marker": "o"})
            ax.plot(*_binned_medians(x[shown], ratio[shown]), color="black", marker=".", linewidth=1.2)
        axes[0].set_ylabel(f"{literal(name)}\nmeasured/predicted", fontsize=9)
    for ax, (name, x) in zip(grid[-1], properties.items(), strict=True):
        ax.set_xlabel(BIAS_LABELS[name])
        if name == "e/D" and np.any(x > 2):
            ax.set_xscale("symlog", linthresh=0.1)
            ax.set_xlim(left=-0.02)
            ax.xaxis.set_major_formatter(FuncFormatter(_plain))
    everything = np.concatenate(list(ratios.values()))
    if np.any(everything > 2):
        _logarithmic(grid[0, 0], "y", 1.0)
    return figure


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
        axis.set_major_locator(LogLocator(subs=(1,) if span > 60 else (1, 2, 5)))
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
