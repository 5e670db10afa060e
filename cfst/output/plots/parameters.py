"""One column of many results against another, and the normalised column curve."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_rgba
from matplotlib.figure import Figure

from cfst.output.plots.canvas import COLOURS, finish, literal, styled
from cfst.output.plots.labels import AXES
from cfst.store.derived import RATIOS, quantity, recorded, unit_of
from cfst.store.selection import Selection
from cfst_common.arrays import AnyArray, Array
from cfst_common.errors import InputError
from cfst_common.files import FilePath
from cfst_common.text import number
from cfst_common.units import Units
from cfst_solvers.solution import CASE_COLUMNS

LONGEST_LABEL = 60
_MOST_CATEGORIES = 40
_MOST_POINTS = 50_000
_MOST_LINES = 300
_MOST_NAMED = 3
_CAPACITIES = ("N_max", "H_max", "M_max")
# A grid that varies one quantity of a group can be drawn as lines against any of the others.
_ALIKE = (("L", "L/D", "relative_slenderness"), ("t", "D/t", "xi"), ("e", "e/D"))


def plot_against(
    cases: Selection, x: str, y: str | None, by: str | None, ax: Axes | None, units: Units
) -> Axes:
    shown = thinned(cases, _MOST_POINTS)
    y = y or _capacity(shown)
    across, up = _values(shown, x, units), _values(shown, y, units)
    if up.dtype.kind != "f":
        raise InputError(f"{y} is not a number, so it cannot be plotted as y")
    known = np.isfinite(up) & (np.isfinite(across) if across.dtype.kind == "f" else True)
    drawn = known & (shown.column("status") == "ok")
    if not drawn.any():
        old = shown.store.provenance.get("program_version") == "1.0.0"
        hint = "; release 1.0.0, which wrote these results, stored fewer columns" if old else ""
        raise InputError(f"no solved case has both {x} and {y}{hint}")
    if across.dtype.kind != "f":
        if len(set(across)) > _MOST_CATEGORIES:
            raise InputError(
                f"{x} is text with over {_MOST_CATEGORIES} different values, too many for an axis"
            )
        across = np.array([literal(str(value)[:LONGEST_LABEL]) for value in across], dtype=object)
    grid = swept_quantities(shown) if recorded(shown, "study").get("sampling") == "grid" else []
    alike = [x, *next((group for group in _ALIKE if x in group), ())]
    along = next((name for name in alike if name in grid), None)
    others = [name for name in grid if name != along]
    by = by or next(iter(others), None)
    ax = styled(ax)
    colours = np.tile(to_rgba(COLOURS[0]), (len(up), 1))
    if by:
        colours = _colours(ax, _values(shown, by, units), by, _label(shown, by, units, short=True), drawn)
    if along and across.dtype.kind == "f" and shown is cases:
        _join(ax, across, np.where(drawn, up, np.nan), colours, [_values(shown, n, units) for n in others])
    count = int(drawn.sum())
    size = float(np.clip(8_000 / count, 1.5, 18))
    ax.scatter(
        across[drawn], up[drawn], size, colours[drawn], linewidths=0, zorder=2, rasterized=count > 2_000
    )
    missing = f"; {len(shown) - count:,} more failed or have no value" if count < len(shown) else ""
    ax.set_title(f"{count:,} case{'s' * (count > 1)}{sample_note(shown, cases)}{missing}", fontsize="medium")
    ax.set(xlabel=_label(shown, x, units), ylabel=_label(shown, y, units))
    return ax


def plot_column_curve(
    cases: Selection, by: str | None, *, path: FilePath | None, ax: Axes | None, units: Units
) -> Figure:
    ax = plot_against(cases, "relative_slenderness", "strength_index", by, ax, units)
    right, top = ax.get_xlim()[1], max(ax.get_ylim()[1], 1.1)
    slenderness = np.r_[0, np.linspace(1, max(right, 1), 100)]
    ax.plot(slenderness, np.maximum(slenderness, 1) ** -2, "--", color="0.35", linewidth=0.9, zorder=1)
    if right > 1.5:
        ax.text(1.05, 1, "squash and Euler loads", va="center", fontsize="small", color="0.35")
    ax.set(xlim=(0, right), ylim=(0, top))
    return finish(ax, path)


def swept_quantities(cases: Selection) -> list[str]:
    """The quantities that the study varied, less those that have one value among these cases."""
    swept, sample = list(recorded(cases, "study").get("vary", ())), thinned(cases, _MOST_POINTS)
    columns = {name: quantity(name, sample.headings, sample.column) for name in swept}
    return [name for name, values in columns.items() if len(np.unique(values)) > 1] or swept[:1]


def names_of(cases: Selection, units: Units) -> list[str]:
    """The ids; or, in a sweep, where the ids are mere numbers, the values that tell the cases apart."""
    swept = swept_quantities(cases)
    if not 1 <= len(swept) <= _MOST_NAMED:
        return cases.column("id").tolist()
    columns = []
    for name in swept:
        unit = units.name(unit_of(name, cases.headings))
        shown = (number(v) if isinstance(v, float) else v for v in _values(cases, name, units).tolist())
        columns.append([f"{name} = {value} {unit}".rstrip() for value in shown])
    return [", ".join(parts) for parts in zip(*columns, strict=True)]


def thinned(cases: Selection, most: int) -> Selection:
    """At random, because every nth case of a grid may share one level."""
    if len(cases) <= most:
        return cases
    return cases.narrowed(np.sort(np.random.default_rng(0).choice(len(cases), most, replace=False)))


def sample_note(shown: Selection, cases: Selection) -> str:
    return "" if shown is cases else f", drawn at random from {len(cases):,}"


def _capacity(cases: Selection) -> str:
    """The capacity that most of the cases have."""
    names = [name for name in _CAPACITIES if name in cases.headings]
    return max(names, key=lambda name: np.isfinite(cases.column(name)).sum())


def _values(cases: Selection, name: str, units: Units) -> AnyArray:
    return units.outward(quantity(name, cases.headings, cases.column), unit_of(name, cases.headings))


def _label(cases: Selection, name: str, units: Units, *, short: bool = False) -> str:
    """`short` keeps the symbol alone, if there is one, so that a legend is narrow."""
    words = literal(RATIOS.get(name, name)[:LONGEST_LABEL])
    if name in AXES and name in CASE_COLUMNS:
        words = AXES[name][0]
        words = words[max(words.find("$"), 0) :] if short else words
    return units.label(words, unit_of(name, cases.headings))


def _join(ax: Axes, x: Array, y: Array, colours: Array, others: list[AnyArray]) -> None:
    """A line through the cases of a grid that differ in x alone. It breaks at a case that failed."""
    lines: dict[tuple[Any, ...], list[int]] = {}
    for case in np.argsort(x, kind="stable").tolist():
        lines.setdefault(tuple(values[case] for values in others), []).append(case)
    if len(lines) <= _MOST_LINES:
        for cases in lines.values():
            uniform = (colours[cases] == colours[cases[0]]).all()
            ax.plot(x[cases], y[cases], color=colours[cases[0]] if uniform else "0.7", linewidth=1, zorder=1)


def _colours(ax: Axes, values: AnyArray, name: str, label: str, drawn: AnyArray) -> Array:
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
                label="none" if blank else literal(level[:LONGEST_LABEL]),
            )
        ax.legend(title=label, frameon=False, fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
        return colours
    if not numeric:
        raise InputError(
            f"{name} has {len(levels):,} different texts; at most {len(COLOURS)} can be told apart"
        )
    finite = values[drawn & np.isfinite(values)]
    scale = ScalarMappable(Normalize(finite.min(), finite.max()), "viridis")
    ax.figure.colorbar(scale, ax=ax, label=label)
    return np.where(np.isfinite(values)[:, None], scale.to_rgba(values), to_rgba("0.7"))
