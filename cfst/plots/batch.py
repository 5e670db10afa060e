"""Figures of many results: their curves together, or one column against another."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize, to_rgba
from matplotlib.figure import Figure

from cfst.plots.canvas import COLOURS, LABELS, FilePath, finish, literal, new_figure, styled
from materials.arrays import AnyArray, Array
from materials.errors import InputError, unknown_name
from solvers.solution import CASE_COLUMNS, CURVE_KINDS, CURVE_UNITS, FLAG, TEXT

if TYPE_CHECKING:
    from cfst.api.results import Results

_MOST_CURVES = 300
_MOST_POINTS = 50_000
_MOST_LINES = 300
_MOST_LABELS = 40
_NAMES = {"N_max": "Capacity $N_{max}$", "N_test": "Measured load $N_{test}$", "M_max": "Capacity $M_{max}$"}


def plot_results(
    results: "Results",
    x: str | None,
    y: str | None,
    by: str | None,
    study: dict[str, Any],
    *,
    whole: bool,
    path: FilePath | None,
    ax: Axes | None,
) -> Figure:
    """`study` is the sweep that made the results, if any, and `whole` says that no case is left out."""
    if not len(results):
        raise InputError("there are no cases to plot")
    of_curves = (x or y) in CURVE_UNITS and (x or y) not in results.columns
    varied = list(study.get("vary", ()))
    if not of_curves:
        if x is None and varied and (y or by or len(results) > (1 if whole else len(COLOURS))):
            x = next((name for name in varied if CASE_COLUMNS.get(name) not in (TEXT, FLAG)), varied[0])
        if x is not None:
            grid = varied if study.get("sampling") == "grid" else []
            return finish(_against(results, x, y or "N_max", by, grid, styled(ax)), path)
    if by or (y and not of_curves):
        raise InputError("name the column to plot against, with --x (x=)")
    if len(results) == 1:
        return results[0].plot(x, y, path=path, ax=ax)
    return finish(_curves(results, x, y, ax), path)


def _curves(results: "Results", x: str | None, y: str | None, ax: Axes | None) -> Axes:
    """A panel for each pair of axes that the cases' kinds of curve call for."""
    shown = _thinned(results, _MOST_CURVES)
    panels: dict[tuple[str, str], list[tuple[str, Array]]] = {}
    for result in shown:
        if (curve := result.curve) and result.solver in CURVE_KINDS:
            usual = CURVE_KINDS[result.solver]
            quantities = (x or usual[0], y or usual[1])
            if all(name in curve for name in quantities):
                points = np.column_stack([curve[name] for name in quantities])
                panels.setdefault(quantities, []).append((result.id, points))
    if not panels and (x or y):
        raise InputError(f"these results have no curves of {' and '.join(filter(None, (x, y)))}")
    if not panels:
        raise InputError("these results have no curves; plot a column against another, with --x (x=)")
    if ax is not None and len(panels) > 1:
        raise InputError("these curves are of several kinds, which cannot share axes; select one solver's")
    axes = (
        [ax]
        if ax is not None
        else new_figure(1.5 + 4.5 * len(panels)).subplots(1, len(panels), squeeze=False)[0]
    )
    for panel, ((across, up), curves) in zip(map(styled, axes), panels.items(), strict=True):
        if len(curves) <= len(COLOURS):
            for name, points in curves:
                panel.plot(*points.T, label=literal(name[:_MOST_LABELS]) or " ")
            panel.legend(frameon=False, fontsize="small")
        else:
            panel.add_collection(
                LineCollection([points for _, points in curves], color=COLOURS[0], lw=0.7, alpha=0.6)
            )
            panel.autoscale()
            panel.set_title(f"{len(curves):,} cases{_sample_note(shown, results)}", fontsize="medium")
        panel.set(xlabel=LABELS.get(across, across), ylabel=LABELS.get(up, up))
        panel.locator_params(axis="x", nbins=6)
    return axes[0]


def _against(results: "Results", x: str, y: str, by: str | None, grid: list[str], ax: Axes) -> Axes:
    shown = _thinned(results, _MOST_POINTS)
    across, up = _quantity(shown, x), _quantity(shown, y)
    if up.dtype.kind != "f":
        raise InputError(f"{y} is not a number, so it cannot be plotted as y")
    known = np.isfinite(up) & (np.isfinite(across) if across.dtype.kind == "f" else True)
    drawn = known & (shown.column("status") == "ok")
    if not drawn.any():
        raise InputError(f"no solved case has both {x} and {y}")
    if across.dtype.kind != "f":
        if len(set(across)) > _MOST_LABELS:
            raise InputError(f"{x} is text with over {_MOST_LABELS} different values, too many for an axis")
        across = np.array([literal(str(value)[:_MOST_LABELS]) for value in across], dtype=object)
    others = [name for name in grid if name != x]
    by = by or next(iter(others), None)
    colours = (
        _colours(ax, _quantity(shown, by), by, drawn) if by else np.tile(to_rgba(COLOURS[0]), (len(up), 1))
    )
    if x in grid and across.dtype.kind == "f" and shown is results:
        _join(ax, across, np.where(drawn, up, np.nan), colours, [_quantity(shown, name) for name in others])
    count = int(drawn.sum())
    size = float(np.clip(8_000 / count, 1.5, 18))
    ax.scatter(
        across[drawn], up[drawn], size, colours[drawn], linewidths=0, zorder=2, rasterized=count > 2_000
    )
    missing = f"; {len(shown) - count:,} more failed or have no value" if count < len(shown) else ""
    ax.set_title(f"{count:,} cases{_sample_note(shown, results)}{missing}", fontsize="medium")
    ax.set(xlabel=_label(x), ylabel=_label(y))
    return ax


def _join(ax: Axes, x: Array, y: Array, colours: Array, others: list[AnyArray]) -> None:
    """A line through the cases of a grid that differ in x alone. It breaks at a case that failed."""
    lines: dict[tuple[Any, ...], list[int]] = {}
    for case in np.argsort(x, kind="stable").tolist():
        lines.setdefault(tuple(values[case] for values in others), []).append(case)
    if len(lines) <= _MOST_LINES:
        for cases in lines.values():
            uniform = (colours[cases] == colours[cases[0]]).all()
            ax.plot(x[cases], y[cases], color=colours[cases[0]] if uniform else "0.7", linewidth=1, zorder=1)


def _colours(ax: Axes, values: AnyArray, name: str, drawn: AnyArray) -> Array:
    """A colour for each case, with the legend or colour bar that explains them."""
    numeric = values.dtype.kind == "f"
    texts = np.array([f"{value:.6g}" if numeric else str(value) for value in values.tolist()], dtype=object)
    order = np.argsort(values[drawn]) if numeric else slice(None)
    levels = list(dict.fromkeys(texts[drawn][order]))
    if len(levels) <= len(COLOURS):
        colours = np.zeros((len(values), 4))
        for level, colour in zip(levels, COLOURS, strict=False):
            colours[texts == level] = to_rgba(colour)
            blank = not level or (numeric and level == "nan")
            ax.plot(
                [],
                [],
                "o",
                color=colour,
                markersize=4,
                label="none" if blank else literal(level[:_MOST_LABELS]),
            )
        ax.legend(
            title=_label(name), frameon=False, fontsize="small", loc="upper left", bbox_to_anchor=(1, 1)
        )
        return colours
    if not numeric:
        raise InputError(
            f"{name} has {len(levels):,} different texts; at most {len(COLOURS)} can be told apart"
        )
    finite = values[drawn & np.isfinite(values)]
    scale = ScalarMappable(Normalize(finite.min(), finite.max()), "viridis")
    ax.figure.colorbar(scale, ax=ax, label=_label(name))
    return np.where(np.isfinite(values)[:, None], scale.to_rgba(values), to_rgba("0.7"))


def _quantity(results: "Results", name: str) -> AnyArray:
    """A column or a ratio of two. A carried-through column counts as numbers if it holds nothing else."""
    columns = results.columns
    if name in columns:
        values = results.column(name)
        if name in CASE_COLUMNS or values.dtype != object:
            return values
        try:
            return np.array([float(text) if text.strip() else np.nan for text in values])
        except ValueError:
            return values
    top, _, bottom = (part.strip() for part in name.partition("/"))
    if top not in columns or bottom not in columns:
        raise unknown_name("column", bottom if top in columns else top, columns)
    parts = _quantity(results, top), _quantity(results, bottom)
    if any(part.dtype.kind != "f" for part in parts):
        raise InputError(f"{name} is not a ratio of two numbers")
    with np.errstate(all="ignore"):
        return parts[0] / parts[1]


def _label(name: str) -> str:
    units = [CASE_COLUMNS.get(part.strip(), "1").replace(" ", "·") for part in name.split("/")]
    if len(units) == 2:
        units = ["1"] if units[0] == units[1] else units[:1] if units[1] == "1" else units
    unit = "/".join(units)
    text = _NAMES.get(name) or literal(name[:_MOST_LABELS])
    return text if unit in ("1", TEXT, FLAG) or len(units) > 2 else f"{text} ({unit})"


def _thinned(results: "Results", most: int) -> "Results":
    """At random, because every nth case of a grid may share one level."""
    if len(results) <= most:
        return results
    return results[np.sort(np.random.default_rng(0).choice(len(results), most, replace=False))]


def _sample_note(shown: "Results", results: "Results") -> str:
    return "" if shown is results else f", drawn at random from {len(results):,}"
