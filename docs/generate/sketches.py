"""The sketches that define a specimen's fields. Sections are drawn from the solver's own geometry."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Polygon, Rectangle

from cfst.output.plots.canvas import COLOURS, new_figure
from cfst_fibre.geometry.parts import tube_parts
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.specimen import Specimen

Point = tuple[float, float]
_STEEL, _CONCRETE = "#46596b", "#e3ded3"
_SIZE, _LOAD = COLOURS[:2]
_LINE = {"color": _SIZE, "lw": 0.9, "shrinkA": 0, "shrinkB": 0}


def _panels(rows: int, columns: int, size: Point, x: Point, y: Point) -> list[Axes]:
    axes = list(new_figure(*size).subplots(rows, columns).flat)
    for ax in axes:
        ax.set(xlim=x, ylim=y, aspect="equal")
        ax.set_axis_off()
    return axes


def _text(ax: Axes, at: Point, text: str, colour: str = _SIZE, **style: object) -> None:
    ax.text(*at, text, color=colour, **{"ha": "center", "va": "center", "size": 11, **style})


def _dimension(ax: Axes, start: Point, end: Point, name: str, shift: Point = (0, 0)) -> None:
    """A dimension line, named at its middle or `shift` away from there."""
    ax.annotate("", start, end, arrowprops={"arrowstyle": "<|-|>", "mutation_scale": 7, **_LINE})
    backing = {"fc": "white", "ec": "none", "pad": 1}
    _text(ax, np.mean([start, end], axis=0) + shift, name, bbox=backing, zorder=5)


def _leader(ax: Axes, to: Point, at: Point, name: str) -> None:
    arrow = {"arrowstyle": "-|>", "mutation_scale": 7, **_LINE}
    ax.annotate(name, to, at, color=_SIZE, size=11, ha="center", va="center", arrowprops=arrow)


def _force(ax: Axes, tail: Point, tip: Point, name: str, shift: Point) -> None:
    ax.annotate("", tip, tail, arrowprops={**_LINE, "arrowstyle": "-|>", "color": _LOAD, "lw": 1.8})
    _text(ax, np.add(tail, shift), name, _LOAD)


def _guide(ax: Axes, x: Point, y: Point) -> None:
    ax.plot(x, y, color="0.55", lw=0.7, dashes=(6, 2, 1, 2))


def _section(ax: Axes, title: str, shape: str, D: float = 200, **fields: float) -> None:
    batch = Batch.of([Specimen(shape=shape, D=D, t=12, fy=355, fc=40, **fields)])
    for part in tube_parts(batch, batch.layout()):
        fills = [(part.figure, _CONCRETE if part.is_concrete else _STEEL)]
        for figure, colour in fills + [(hole, "white") for hole in part.holes]:
            points = figure.points()[0]
            for loop in np.split(points, np.flatnonzero(np.isnan(points[:, 0]))):
                if len(loop) > 2:
                    ax.add_patch(Polygon(loop[np.isfinite(loop[:, 0])], color=colour, lw=0))
    ax.set_title(title, size=11)


def _shapes() -> Axes:
    axes = _panels(2, 4, (10, 5.4), (-150, 150), (-140, 125))
    panels = [
        ("circular", "circular", {}),
        ("square, rectangular", "rectangular", {"B": 150, "r": 36}),
        ("elliptical", "elliptical", {"B": 130}),
        ("round-ended", "round-ended", {"B": 110}),
        ("polygonal (sides = 8)", "polygonal", {"sides": 8}),
        ("double-skin", "double-skin", {"Di": 100, "ti": 9}),
        ("double-tube", "double-tube", {"Di": 100, "ti": 9}),
        ("square, with an inner tube", "square", {"Di": 100, "ti": 9}),
    ]
    for ax, (title, shape, fields) in zip(axes, panels, strict=True):
        _section(ax, title, shape, **fields)
        half = fields.get("B", 200) / 2
        _dimension(ax, (-half - 25, -100), (-half - 25, 100), "D")
        _leader(ax, (half, 0), (half + 35, 0), "t")
        if "B" in fields:
            _dimension(ax, (-half, -122), (half, -122), "B")
        if "Di" in fields:
            _dimension(ax, (-50, -122), (50, -122), "Di")
            _leader(ax, (30, 40), (45, 62), "ti")
            for side in (-50, 50):
                _guide(ax, (side, side), (0, -128))
    _leader(axes[1], (64.5, 89.5), (95, 115), "r")
    _text(axes[0], (0, 0), "fc", "0.2")
    _text(axes[6], (0, 0), "fci", "0.2")
    return axes[0]


def _inner_parts() -> Axes:
    bars, inner, load = _panels(1, 3, (10, 3.1), (-175, 195), (-135, 135))
    _section(bars, "bars = 8", "square", bars=8, bar_diameter=20, bar_cover=26, fy_bar=500)
    _dimension(bars, (62, 0), (88, 0), "bar_cover", (78, 0))
    _leader(bars, (0, -62), (0, -122), "bar_diameter")
    _section(inner, "an I-section", "circular", D=250, inner_d=140, inner_bf=110, inner_tw=12, inner_tf=16)
    _dimension(inner, (-68, -70), (-68, 70), "inner_d", (-45, 0))
    _dimension(inner, (-55, 79), (55, 79), "inner_bf", (0, 17))
    _leader(inner, (6, 0), (66, 0), "inner_tw")
    _leader(inner, (55, -62), (140, -95), "inner_tf")
    _section(load, "the load, seen from above", "rectangular", B=170)
    _guide(load, (0, 0), (-115, 115))
    _guide(load, (-100, 100), (0, 0))
    load.plot(50, 60, "o", color=_LOAD)
    _dimension(load, (50, 0), (50, 60), "e", (14, 0))
    _dimension(load, (0, 60), (50, 60), "e_lateral", (-70, 0))
    _dimension(load, (-110, -100), (-110, 100), "D")
    _dimension(load, (-85, -122), (85, -122), "B")
    return bars


def _member(ax: Axes, x: np.ndarray, y: np.ndarray) -> None:
    ax.plot(x, y, color=_STEEL, lw=3.5, solid_capstyle="butt")


def _ground(ax: Axes, x: float, y: float, side: int = -1) -> None:
    ax.add_patch(Rectangle((x - 11, y), 22, 4 * side, fc="white", ec="0.3", hatch="//////", lw=0.8))


def _pin(ax: Axes, x: float, y: float) -> None:
    ax.add_patch(Circle((x, y), 2, fc="white", ec="0.2", zorder=4))


def _eccentric(ax: Axes, title: str, bottom: float, u: np.ndarray, z: np.ndarray) -> None:
    """The load acts to the left of the axis at the top, so the column bends to the right there."""
    _guide(ax, (0, 0), (-10, 110))
    _member(ax, u, z)
    for height, e, out, name in ((100, 20, 1, "e"), (0, bottom, -1, "e_bottom")):
        ax.plot((0, -e), (height, height), color=_STEEL, lw=2)
        _pin(ax, -e, height)
        _force(ax, (-e, height + 20 * out), (-e, height + 2 * out), "N", (0, 5 * out))
        _dimension(ax, (-e, height - 6 * out), (0, height - 6 * out), name, (-0.4 * e * (out < 0), -6 * out))
    ax.set_title(title, size=11)


def _columns() -> Axes:
    single, double, bowed = _panels(1, 3, (8.5, 3.9), (-55, 55), (-30, 130))
    z = np.linspace(0, 100, 60)
    wave = np.sin(np.pi * z / 100)
    _eccentric(single, "single curvature:\ne and e_bottom of one sign", 20, 10 * wave, z)
    _eccentric(double, "double curvature:\ne_bottom negative", -20, -5 * np.sin(np.pi * z / 50), z)
    _dimension(single, (32, 0), (32, 100), "L")
    _guide(bowed, (0, 0), (-10, 110))
    bowed.plot(12 * wave, z, color=_STEEL, lw=1.2, ls="--")
    _member(bowed, 32 * wave, z)
    for height, out in ((100, 1), (0, -1)):
        _pin(bowed, 0, height)
        _force(bowed, (0, height + 20 * out), (0, height + 2 * out), "N", (0, 5 * out))
    _dimension(bowed, (0, 50), (12, 50), "bow", (-17, 0))
    _dimension(bowed, (12, 50), (31, 50), "um", (0, 6))
    bowed.set_title("unloaded (dashed)\nand loaded", size=11)
    return single


def _ends() -> Axes:
    pinned, fixed, spring, flat = axes = _panels(1, 4, (8.5, 3.2), (-40, 40), (-12, 132))
    z = np.linspace(0, 100, 60)
    free, held = np.sin(np.pi * z / 100), np.sin(np.pi * z / 100) ** 2
    turn = np.linspace(0, 4.5 * np.pi, 90)
    for ax, title, u in ((pinned, "pinned", free), (fixed, "fixed", held), (spring, "a spring", free + held)):
        _guide(ax, (0, 0), (0, 100))
        _member(ax, 12 * u / u.max(), z)
        _force(ax, (0, 124), (0, 108), "N", (0, 5))
        ax.set_title(title, size=11)
    for height, out in ((0, -1), (100, 1)):
        _ground(fixed, 0, height, out)
        _ground(spring, 0, height + 4 * out, out)
        radius = 2 + 0.4 * turn
        spring.plot(radius * np.cos(turn), height + out * radius * np.sin(turn) * 0.55, color="0.2", lw=0.9)
        for ax in (pinned, spring):
            _pin(ax, 0, height)
        flat.add_patch(Rectangle((-28, 0.7 * height), 56, 6 * out, color="0.6", lw=0))
    flat.add_patch(Rectangle((-13, 0), 26, 70, fc=_CONCRETE, ec=_STEEL, lw=2.5))
    _force(flat, (0, 94), (0, 77), "N", (0, 5))
    flat.set_title("flat, between platens", size=11)
    return axes[0]


def _setups() -> Axes:
    figure = new_figure(9, 3.5)
    beam, cantilever = figure.subplots(1, 2, width_ratios=(1.75, 1))
    for ax, title, x in ((beam, "beam", (-50, 210)), (cantilever, "cantilever", (-60, 88))):
        ax.set(xlim=x, ylim=(-12, 146), aspect="equal")
        ax.set_title(title, size=11)
        ax.set_axis_off()
    x = np.linspace(0, 160, 60)
    _guide(beam, (0, 160), (70, 70))
    _member(beam, x, 70 - 18 * np.sin(np.pi * x / 160))
    for end, out, load in ((0, -1, 48), (160, 1, 112)):
        beam.add_patch(Polygon([(end, 69), (end - 6, 59), (end + 6, 59)], fc="white", ec="0.2"))
        _ground(beam, end, 59)
        _force(beam, (end + 28 * out, 70), (end + 3 * out, 70), "N_held", (0, 9))
        _force(beam, (load, 100), (load, 58), "H/2", (0, 7))
    _dimension(beam, (0, 40), (48, 40), "shear_span", (0, -8))
    _dimension(beam, (0, 16), (160, 16), "L")
    _dimension(beam, (80, 70), (80, 54), "displacement", (0, 17))
    z = np.linspace(0, 100, 60)
    _guide(cantilever, (0, 0), (0, 118))
    _member(cantilever, 26 * (1 - np.cos(np.pi * z / 200)), z)
    _ground(cantilever, 0, 0)
    _force(cantilever, (26, 132), (26, 102), "N_held", (0, 6))
    _force(cantilever, (-18, 100), (24, 100), "H", (-6, 0))
    _dimension(cantilever, (0, 110), (26, 110), "displacement", (-45, 4))
    _dimension(cantilever, (52, 0), (52, 100), "L")
    return beam


def generate(figures: Path, database: list[Specimen] | None) -> dict[str, str]:
    for draw in (_shapes, _inner_parts, _columns, _ends, _setups):
        draw().figure.savefig(figures / f"sketch{draw.__name__.replace('_', '-')}.png", dpi=120)
    return {}
