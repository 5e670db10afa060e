"""A result in a few lines of text."""

import math
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cfst.api.result import Result

_LINES = (
    ("M_max", "kN·m"),
    ("strain_peak", ""),
    ("um_peak", "mm"),
    ("M_peak", "kN·m"),
    ("shortening_peak", "mm"),
    ("stiffness", "kN"),
    ("ductility", ""),
)


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:.5g}" if abs(value) >= 1e3 else f"{value:.4g}"


def _kind_of_peak(result: "Result") -> str:
    if not result.peak_reached:
        return "no peak: still rising at the limit"
    if result.solver == "stub" and result.curve and math.isclose(result.N[-1], result.N_max, rel_tol=1e-5):
        return "a plateau, which never falls"
    return "a true peak"


def describe(result: "Result") -> str:
    title = f"{result.id or 'specimen'}: model {result.model}"
    lines = {}
    if result.status != "ok":
        lines[result.status] = result.message
    if not math.isnan(result.N_max):
        interval = (
            ""
            if math.isnan(result.N_low)
            else f"  (90 % of tests: {_number(result.N_low)}–{_number(result.N_high)})"
        )
        lines["N_max"] = f"{_number(result.N_max)} kN{interval}"
        if result.stop_reason and not math.isnan(result.N_test):
            lines["N_test"] = f"{_number(result.N_test)} kN, {result.N_test / result.N_max:.3f} of N_max"
    if result.solver == "moment_curvature" and result.curve:
        peak = result._peak_point()
        lines["N"] = f"{_number(round(result.N[peak], 2) + 0.0)} kN"
        lines["curvature"] = f"{result.curvature[peak]:.4g} per mm at M_max"
    for name, unit in _LINES:
        if not math.isnan(getattr(result, name)):
            lines[name] = f"{_number(getattr(result, name))} {unit}".rstrip()
    if result.status == "ok" and result.stop_reason:
        lines["curve"] = f"{_kind_of_peak(result)}; ends: {result.stop_reason}"
    if result.fc_type_used and not math.isnan(result.fc):
        used = f"{result.fc_used:.4g} MPa ({result.fc_type_used}) in the law"
        lines["concrete"] = f"{result.fc:.4g} MPa ({result.fc_type}) given, {used}"
    body = [f"  {name:<16}{text}" for name, text in lines.items()]
    solver = f", {result.solver.replace('_', ' ')}" if result.solver else ""
    return "\n".join([title + solver, *body, *(f"  warning: {text}" for text in result.warnings)])
