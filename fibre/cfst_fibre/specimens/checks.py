"""What makes a specimen possible. The same rules check one specimen, or whole columns of them.

A rule is a condition that must hold, and a function that words the error from the failing row's fields.
Conditions use & and |, which work on numbers and on arrays alike.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from cfst_common.errors import InputError, unknown_name
from cfst_fibre.columns import Columns, absent, either, known, lesser, per_value
from cfst_fibre.fields import (
    ECCENTRICITY_FIELDS,
    END_FIELDS,
    FORMINGS,
    INNER_SECTION_FIELDS,
    NUMBER_FIELDS,
    SETUPS,
    STEEL_TYPES,
)
from cfst_fibre.geometry.bars import bars_in
from cfst_fibre.geometry.shapes import SHAPES
from cfst_fibre.geometry.shapes.base import Shape
from cfst_fibre.specimens.ends import concentric, spring_of, springs
from cfst_fibre.specimens.paths import turning_points
from cfst_materials.strength import check_fc_type

Rule = tuple[Any, Callable[[Columns], str]]

_LENGTH_SLIPS = ("mm", "m or inches", "µm")
_STRESS_SLIPS = ("MPa", "ksi or GPa", "psi, kPa or kgf/cm²")
# Lowest and highest believable value, its unit, and the slip that usually lies beyond each.
_PLAUSIBLE = {
    **dict.fromkeys(("D", "B"), (10, 20_000, *_LENGTH_SLIPS)),
    "t": (0.1, 1_000, *_LENGTH_SLIPS),
    "bar_diameter": (2, 200, *_LENGTH_SLIPS),
    **dict.fromkeys(("fy", "fyi", "fy_bar", "fy_inner"), (100, 3_000, *_STRESS_SLIPS)),
    "fu": (100, 4_000, *_STRESS_SLIPS),
    "Es": (50_000, 400_000, "MPa", "GPa or ksi", "psi, kPa or kgf/cm²"),
    **dict.fromkeys(("fc", "fci"), (5, 300, *_STRESS_SLIPS)),
    "Ec": (5_000, 100_000, *_STRESS_SLIPS),
}
_POSITIVE = ("L", "K", "Di", "ti", *INNER_SECTION_FIELDS, "shear_span", "N_test", "M_test", "H_test")
_MAY_BE_ZERO = ("B", "fc", "bar_diameter", "fy_bar")  # which is to say, not given
_TRANSVERSE = ("shear_span", "N_held", "axial_ratio", "H_test")
_LARGEST_DRIFT = 0.25


def implausible(name: str, value: float) -> str:
    """Why no real tube has this value, with the likely unit slip; empty if one might."""
    low, high, unit, small_slip, large_slip = _PLAUSIBLE[name]
    if low <= value <= high:
        return ""
    if value <= 0:
        return f"{name} = {value:g} must be positive"
    slip = small_slip if value < low else large_slip
    return f"{name} = {value:g} is outside {low:,}–{high:,} {unit}; is it in {slip}?"


def with_implied(s: Columns, shape: Shape) -> dict[str, Any]:
    """The fields that the shape settles: B follows D if it has no width, and an octagon has eight sides."""
    implied = {}
    if not shape.has_width:
        implied["B"] = either(known(s.B) & (s.B != 0), s.B, s.D) if s.has("B") else s.D
    if isinstance(shape.sides, int) and shape.sides:
        implied["sides"] = either(known(s.sides), s.sides, float(shape.sides))
    return implied


def shape_of(name: Any) -> Shape:
    if name not in SHAPES:
        raise unknown_name("shape", name, SHAPES) if name else InputError("shape is missing")
    return SHAPES[name]


def _on(name: str, condition: Any, ending: str) -> Rule:
    return condition, lambda r: f"{name} = {getattr(r, name):g} {ending}"


def _needed(s: Columns, name: str, unless: Any = False, reason: str = "") -> Rule:
    return known(getattr(s, name)) | unless, lambda _: f"{name} is missing{reason}"


def _word(s: Columns, name: str, check: Callable[[Any], Any]) -> Rule:
    """`check` raises InputError for a word that will not do."""

    def error(word: Any) -> str:
        try:
            check(word)
        except InputError as raised:
            return str(raised)
        return ""

    return per_value(lambda word: not error(word), getattr(s, name), bool), lambda r: error(getattr(r, name))


def _choice(s: Columns, name: str, words: tuple[str, ...], *also: str) -> Rule:
    chosen = per_value((*words, *also).__contains__, getattr(s, name), bool)
    return chosen, lambda r: str(unknown_name(name, getattr(r, name), words))


def _plausible(name: str, value: Any) -> Rule:
    low, high = _PLAUSIBLE[name][:2]
    left_out = absent(value) | (value == 0) if name in _MAY_BE_ZERO else absent(value)
    return (low <= value) & (value <= high) | left_out, lambda r: implausible(name, getattr(r, name))


def number_rules(s: Columns) -> Iterator[Rule]:
    """Each number by itself."""
    for name, value in s.given.items():
        if name in NUMBER_FIELDS:
            yield _on(name, abs(value) != math.inf, "is not a finite number")
            if name in _PLAUSIBLE:
                yield _plausible(name, value)
            elif name in _POSITIVE:
                yield _on(name, (value > 0) | absent(value), "must be positive")


def tube_rules(s: Columns, shape: Shape) -> Iterator[Rule]:
    yield from number_rules(s)
    for name in ("D", "t", "fy"):
        yield _needed(s, name)
    least = lesser(s.D, s.B)
    yield from _outline_rules(s, shape, least)
    yield from _material_rules(s)
    if shape.inner_tube in ("hollow", "filled") or s.has("Di", "ti", "fyi", "fci"):
        yield from _inner_tube_rules(s, shape, least)
    if s.has(*INNER_SECTION_FIELDS, "fy_inner"):
        yield from _inner_section_rules(s, shape)
    if s.has("bars", "bar_diameter"):
        yield from _bar_rules(s, shape, least)
    yield from member_rules(s, least)


def _half(r: Columns) -> str:
    return f"D/2 = {r.D / 2:g} mm" if r.D <= r.B else f"B/2 = {r.B / 2:g} mm"


def _outline_rules(s: Columns, shape: Shape, least: Any) -> Iterator[Rule]:
    if shape.has_width:
        yield s.B > 0, lambda _: f"B is missing: shape {shape.name} needs both D and B"
    else:
        yield s.B == s.D, lambda r: f"B = {r.B:g} differs from D = {r.D:g}, but the shape is {shape.name}"
    yield s.t < least / 2, lambda r: f"t = {r.t:g} mm leaves no core: it must be under {_half(r)}"
    if s.has("r"):
        if not shape.has_corners:
            rounded = (s.r == 0) | (s.r == least / 2)
            yield _on("r", rounded, f"is a corner radius, which shape {shape.name} has not")
        yield (s.r >= 0) & (s.r <= least / 2), lambda r: f"r = {r.r:g} mm must lie between 0 and {_half(r)}"
    if shape.sides == "given":
        yield _needed(s, "sides", reason=f": shape {shape.name} needs it")
        whole = (s.sides % 1 == 0) & (s.sides >= 3) & (s.sides <= 1000)
        yield _on("sides", whole, "must be a whole number from 3 to 1,000")
    elif s.has("sides"):
        own = 4 if shape.has_corners else shape.sides
        yield _on("sides", absent(s.sides) | (s.sides == own), f"does not suit shape {shape.name}")


def _material_rules(s: Columns) -> Iterator[Rule]:
    if s.has("forming"):
        yield _choice(s, "forming", FORMINGS, "")
    if s.has("steel_type", "n_steel"):
        yield _choice(s, "steel_type", STEEL_TYPES)
        stainless = absent(s.n_steel) | (s.steel_type == "stainless")
        yield _on("n_steel", stainless, "is for stainless steel: give steel_type = stainless too")
        yield _on(
            "n_steel", absent(s.n_steel) | (s.n_steel >= 2) & (s.n_steel <= 50), "must lie from 2 to 50"
        )
    if s.has("fc_type"):
        yield _word(s, "fc_type", check_fc_type)
    yield _on("fc", s.filled | (s.fc == 0), "is given for a tube that is not filled")
    yield s.filled <= (s.fc > 0), lambda _: "fc is missing or zero; for an empty tube set filled to false"


def _inner_tube_rules(s: Columns, shape: Shape, least: Any) -> Iterator[Rule]:
    none = absent(s.Di) & absent(s.ti) & absent(s.fyi) & absent(s.fci)
    if shape.inner_tube == "none":
        hint = "; use double-skin or double-tube" if shape.family == "circular" else ""
        yield none, lambda _: f"Di, ti and fyi describe an inner tube, which shape {shape.name} has not{hint}"
        return
    none = none & (shape.inner_tube == "optional")
    yield _needed(s, "Di", none)
    yield _needed(s, "ti", none)
    yield none | s.filled, lambda _: "an inner tube needs concrete round it, and this tube is not filled"
    yield (
        none | (s.Di < least - 2 * s.t),
        lambda r: f"Di = {r.Di:g} mm must be under D − 2t = {min(r.D, r.B) - 2 * r.t:g} mm",
    )
    yield none | (s.ti < s.Di / 2), lambda r: f"ti = {r.ti:g} mm must be under Di/2 = {r.Di / 2:g} mm"
    if shape.inner_tube == "hollow":
        yield _on("fci", absent(s.fci), "fills the inner tube, so the shape is double-tube, not double-skin")


def _inner_section_rules(s: Columns, shape: Shape) -> Iterator[Rule]:
    none = (
        absent(s.inner_d) & absent(s.inner_bf) & absent(s.inner_tw) & absent(s.inner_tf) & absent(s.fy_inner)
    )
    for name in INNER_SECTION_FIELDS:
        yield _needed(s, name, none, f": an inner I-section needs {', '.join(INNER_SECTION_FIELDS)}")
    yield _on("inner_tw", none | (s.inner_tw <= s.inner_bf), "mm is wider than the flange, inner_bf")
    yield _on("inner_tf", none | (2 * s.inner_tf <= s.inner_d), "mm is over half the depth, inner_d")
    central_concrete = s.filled & (absent(s.Di) | known(s.fci) | (shape.inner_tube == "filled"))
    yield (
        none | central_concrete,
        lambda _: "the inner I-section does not fit: the section's centre is hollow",
    )
    x, y = s.inner_bf / 2, s.inner_d / 2
    fits = shape.outline(s).inset(s.t).contains(x, y) & (absent(s.Di) | (np.hypot(x, y) <= s.Di / 2 - s.ti))
    yield (
        none | fits,
        lambda r: (
            f"the inner I-section, inner_d = {r.inner_d:g} by inner_bf = {r.inner_bf:g} mm, does not fit "
            "inside the tube"
        ),
    )


def _bar_rules(s: Columns, shape: Shape, least: Any) -> Iterator[Rule]:
    countable = (s.bars % 1 == 0) & (s.bars >= 0) & (s.bars <= 200)
    yield _on("bars", absent(s.bars) | countable, "must be a whole number from 0 to 200")
    no_size = absent(s.bar_diameter) | (s.bar_diameter == 0)
    yield _needed(s, "bars", no_size, ": bar_diameter is given, but not how many")
    none = absent(s.bars) | (s.bars == 0)
    if np.all(none):
        return
    for name in ("bar_diameter", "bar_cover", "fy_bar"):
        yield _needed(s, name, none, ": bars need bar_diameter, bar_cover and fy_bar")
    for name in ("bar_diameter", "fy_bar"):
        yield _on(name, none | (getattr(s, name) > 0), "must be positive")
    yield none | s.filled, lambda _: "bars need concrete round them, and this tube is not filled"
    yield _on("bar_cover", none | (s.bar_cover >= 0), "cannot be negative")

    def misfit(cause: str) -> Callable[[Columns], str]:
        return lambda r: (
            f"the bars do not fit: bars = {r.bars:g}, of bar_diameter = {r.bar_diameter:g} mm at "
            f"bar_cover = {r.bar_cover:g} mm, would {cause}"
        )

    yield none | (s.t + s.bar_cover + s.bar_diameter / 2 < least / 2), misfit("pass the centre")
    counted = Columns(s.given | {"bars": either(countable & (s.bars > 0), s.bars, 1.0)})
    x, y = bars_in(shape.outline(s).inset(s.t), counted, shape.has_corners).centres.T
    radius = s.bar_diameter / 2 * (1 - 1e-9)

    def clear(distance: Any) -> Any:
        return none | ~(distance < radius).reshape(-1, x.shape[1]).any(axis=0)

    gaps = np.hypot(x - x[:, None], y - y[:, None])[np.triu_indices(len(x), 1)]
    yield clear(gaps / 2), misfit("overlap each other")
    if s.has("Di"):
        yield clear(np.hypot(x, y) - s.Di / 2), misfit("cut the inner tube")
    if s.has("inner_d"):
        past_flange = np.abs(np.abs(y) - (s.inner_d - s.inner_tf) / 2) - s.inner_tf / 2
        to_flange = np.hypot((np.abs(x) - s.inner_bf / 2).clip(0), past_flange.clip(0))
        to_web = np.hypot((np.abs(x) - s.inner_tw / 2).clip(0), (np.abs(y) - s.inner_d / 2).clip(0))
        yield clear(np.minimum(to_flange, to_web)), misfit("cut the inner I-section")


def member_rules(s: Columns, depth: Any) -> Iterator[Rule]:
    """Length, ends and loading, for a section whose least side is `depth`."""
    if s.has("L"):
        long_enough = absent(s.L) | (s.L >= 25) | (0.2 * depth <= s.L)
        yield _on("L", long_enough, "mm is far shorter than the section is deep; is it in m?")
    for name in ("L", *ECCENTRICITY_FIELDS, "bow"):
        if name in s.given:
            near = absent(s.given[name]) | (abs(s.given[name]) <= 1000 * depth)
            yield _on(name, near, "mm is over 1,000 times the depth; check its unit")
    if s.has("bow"):
        slight = absent(s.bow + s.L) | (abs(s.bow) <= s.L / 10)
        yield _on("bow", slight, "is over L/10; give the mid-height offset in mm, not L/bow")
    if s.has("K"):
        yield _on("K", (s.K >= 0.1) & (s.K <= 10), "is not an effective length factor (0.1–10)")
    if s.has(*END_FIELDS):
        yield _end("end_top", s)
        yield _end("end_bottom", s)
        free = sum(springs(s)) == 0
        yield free | (s.K == 1), lambda _: "give either K or restrained ends (end_top, end_bottom), not both"
    if s.has("preload"):
        yield _on("preload", s.preload >= 0, "must be positive")
    if s.has("setup", "drifts", *_TRANSVERSE):
        yield from _transverse_rules(s)


def _end(name: str, s: Columns) -> Rule:
    def message(r: Columns) -> str:
        end = getattr(r, name)
        shown = end if end.lstrip("-").replace(".", "", 1).isdigit() else repr(end)
        return f"{name} = {shown} must be pinned, fixed, flat or a stiffness ≥ 0 in kN·m/rad"

    return known(per_value(spring_of, getattr(s, name), float)), message


def _check_drifts(text: str) -> None:
    largest = max(map(abs, turning_points("drifts", text)), default=0.0)
    if largest > _LARGEST_DRIFT:
        raise InputError(f"drifts reaches {largest:g}; a drift is displacement over L, not % or mm")


def _transverse_rules(s: Columns) -> Iterator[Rule]:
    yield _choice(s, "setup", SETUPS)
    column, beam, cantilever = (s.setup == setup for setup in SETUPS)
    loaded_across = beam | cantilever
    hint = "is for a beam or a cantilever: give setup = beam or setup = cantilever"
    for name in _TRANSVERSE:
        unused = absent(getattr(s, name)) | (getattr(s, name) == 0)
        yield _on(name, loaded_across | unused, hint)
    yield loaded_across | (s.drifts == ""), lambda _: f"drifts {hint}"
    yield _word(s, "drifts", _check_drifts)
    yield _needed(s, "L", column, ": a beam needs its span, and a cantilever its height")
    yield column | concentric(s), lambda r: f"the held load of a {r.setup} is on its axis, so it takes no e"
    yield _on("K", column | (s.K == 1), "is for a column; L is a beam's span or a cantilever's height")
    # The allowance lets a half span be rounded up.
    within = absent(s.shear_span) | (s.shear_span <= 0.501 * s.L)
    yield (
        column | cantilever | within,
        lambda r: (
            f"shear_span = {r.shear_span:g} mm is over L/2 = {r.L / 2:g} mm; it runs from a support to "
            "the nearer load"
        ),
    )
    whole_height = absent(s.shear_span) | (abs(s.shear_span - s.L) <= 1e-3 * s.L)
    yield _on(
        "shear_span", column | beam | whole_height, "is not L, the height at which a cantilever is pushed"
    )
    share = absent(s.axial_ratio) | (abs(s.axial_ratio) < 1)
    yield _on("axial_ratio", share, "must be a share of the squash load, between −1 and 1")
    top, bottom = springs(s)
    yield (
        column | cantilever | (top + bottom == 0),
        lambda _: "a beam is simply supported: its ends are pinned",
    )
    unstated = (s.ends == "") & (s.end_bottom == "pinned")
    yield (
        column | beam | ((bottom > 0) | unstated) & ((top == 0) | (s.end_top == s.end_bottom)),
        lambda _: (
            "a cantilever's base, end_bottom, is fixed or a stiffness in kN·m/rad; "
            "its top is free or the same"
        ),
    )
