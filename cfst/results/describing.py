"""One result in a few lines."""

import math
from collections.abc import Iterator

import numpy as np

from cfst.store.case import Case
from cfst_common.sheet import Sheet
from cfst_common.text import number
from cfst_common.units import Units
from cfst_solvers.solution import CASE_COLUMNS

_CAPACITIES = ("N", "H", "M")
_AT_THE_PEAK = (
    *("strain_peak", "um_peak", "M_peak", "M_lateral_peak"),
    *("shortening_peak", "stiffness", "ductility"),
)
_INDICES = {"xi": "xi", "strength_index": "strength index", "relative_slenderness": "relative slenderness"}


def description(case: Case, units: Units) -> Sheet:
    warnings = [f"warning: {text}" for text in case.warnings]
    return Sheet.of_pairs(_title(case), dict(_lines(case, units)), warnings)


def _title(case: Case) -> str:
    solver = case["solver"].replace("_", " ")
    if solver == "lateral":
        solver = case["setup"]
    return f"{case['id'] or 'specimen'}: model {case['model']}" + (solver and f", {solver}")


def _lines(case: Case, units: Units) -> Iterator[tuple[str, str]]:
    if case["status"] != "ok":
        yield case["status"], case["message"]
    for symbol in _CAPACITIES:
        yield from _capacity(case, symbol, units)
    if case["solver"] == "moment_curvature" and (curve := case.curve):
        peak = case.peak_point
        yield "N", units.text(round(curve["N"][peak], 2) + 0.0, "kN")
        yield (
            "curvature",
            f"{units.outward(curve['curvature'][peak], '1/mm'):.4g} per {units.name('mm')} at M_max",
        )
    if case["N_held_used"] > 0 or case["N_held_used"] < 0:
        yield "N_held", units.text(case["N_held_used"], "kN")
    for name in _AT_THE_PEAK if case["solver"] != "lateral" else ("displacement_peak", "shortening_peak"):
        if not math.isnan(case[name]) and (name != "M_lateral_peak" or _notable_sideways(case)):
            yield name, units.text(case[name], CASE_COLUMNS[name])
    if case["buckling"]:
        yield "buckling", case["buckling"]
    if case["status"] == "ok" and case["stop_reason"]:
        yield "curve", f"{_kind_of_peak(case)}; ends: {case['stop_reason']}"
    if not math.isnan(case["squash_load"]):
        known = [name for name in _INDICES if not math.isnan(case[name])]
        indices = ", ".join(f"{_INDICES[name]} {case[name]:.3g}" for name in known)
        yield "squash_load", units.text(case["squash_load"], "kN") + (indices and f"  ({indices})")
    if case["fc_type_used"] and not math.isnan(case["fc"]):
        used = f"{units.text(case['fc_used'], 'MPa')} ({case['fc_type_used']}) in the law"
        yield "concrete", f"{units.text(case['fc'], 'MPa')} ({case['fc_type']}) given, {used}"


def _capacity(case: Case, symbol: str, units: Units) -> Iterator[tuple[str, str]]:
    """The capacity in N, H or M, with its interval and the measured value where there are any."""
    found, low, high, measured = (case.number(f"{symbol}_{end}") for end in ("max", "low", "high", "test"))
    if math.isnan(found):
        return
    unit = CASE_COLUMNS[f"{symbol}_max"]
    ends = "–".join(number(units.outward(value, unit)) for value in (low, high))
    yield f"{symbol}_max", units.text(found, unit) + ("" if math.isnan(low) else f"  (90 % of tests: {ends})")
    # A column test's moment acts with its load, so it says nothing of the capacity in pure bending.
    comparable = symbol != "M" or math.isnan(case["N_test"])
    if case["stop_reason"] and comparable and found and not math.isnan(measured):
        yield f"{symbol}_test", f"{units.text(measured, unit)}, {measured / found:.3f} of {symbol}_max"


def _notable_sideways(case: Case) -> bool:
    """Whether the sideways moment is more than rounding error."""
    return abs(case["M_lateral_peak"]) > 1e-3 * np.fmax(abs(case["M_peak"]), case["M_max"])


def _kind_of_peak(case: Case) -> str:
    if not case["peak_reached"]:
        return "no peak: still rising"
    curve = case.curve
    if case["solver"] == "stub" and curve and math.isclose(curve["N"][-1], case["N_max"], rel_tol=1e-5):
        return "a plateau, which never falls"
    return "a true peak"
