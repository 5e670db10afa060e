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
    for name, unit in _LINES:
        if not math.isnan(getattr(result, name)):
            lines[name] = f"{_number(getattr(result, name))} {unit}".rstrip()
    if result.status == "ok" and result.stop_reason:
        peak = "a true peak" if result.peak_reached else "no peak: still rising at the limit"
        lines["curve"] = f"{peak}; ends: {result.stop_reason}"
    if result.fc_type_used and not math.isnan(result.fc):
        used = f"{result.fc_used:.4g} MPa ({result.fc_type_used}) in the law"
        lines["concrete"] = f"{result.fc:.4g} MPa ({result.fc_type}) given, {used}"
    body = [f"  {name:<16}{text}" for name, text in lines.items()]
    solver = f", {result.solver.replace('_', ' ')}" if result.solver else ""
    return "\n".join([title + solver, *body, *(f"  warning: {text}" for text in result.warnings)])
