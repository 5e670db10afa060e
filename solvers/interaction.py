"""Interaction diagrams: the moment that a section, or a member, can carry with each axial load."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from fibre.member import CENTRED, ECCENTRICITY_FIELDS, Rejected, check_number, larger_end
from fibre.model import Model
from fibre.specimen import Specimen
from materials.arrays import Array
from materials.errors import CfstError, InputError, NotCoveredError
from solvers.bending import as_section, moment_curvatures
from solvers.collecting import Collector
from solvers.dispatch import solve
from solvers.planning import plan
from solvers.settings import Settings
from solvers.solution import WARNING_SEPARATOR, Solution

if TYPE_CHECKING:
    from fibre.section import Column
    from solvers.collecting import Row

DIAGRAM_POINTS = 41
CONTOUR_POINTS = 49
_MOST_POINTS = 20_000


def _diagram(row: "Specimen | Column", kind: str, columns: dict[str, Array], *sources: Solution) -> Solution:
    """The curve as a one-row Solution, with the strengths, failure and warnings of its sources."""
    collector = Collector([row], "")
    cases = collector.cases
    for name in ("model", "fc_cylinder", "fc_cube", "fck", "fc_used", "fc_type_used"):
        cases[name][0] = sources[0].cases[name][0]
    cases["solver"][0] = kind
    texts = [
        text
        for source in sources
        for joined in source.cases["warnings"]
        for text in joined.split(WARNING_SEPARATOR)
    ]
    # The eccentricities along a diagram are our own, so remarks on them would only puzzle the user.
    own = [text for text in texts if text and not text.startswith(("e is ", "e/D is "))]
    cases["warnings"][0] = WARNING_SEPARATOR.join(dict.fromkeys(own))
    failures = [
        pair
        for s in sources
        for pair in zip(s.cases["status"], s.cases["message"], strict=True)
        if pair[0] != "ok"
    ]
    solved = ~np.isnan(columns["M"] + columns["N"])
    if failures:
        cases["status"][0], cases["message"][0] = failures[0]
    else:
        # A contour's load is chosen by the user, and is no capacity.
        cases["N_max"][0] = np.nan if "angle" in columns else columns["N"].max()
        cases["M_max"][0] = np.hypot(columns["M"], columns.get("M_lateral", 0.0)).max()
        cases["peak_reached"][0] = all(source.cases["peak_reached"].all() for source in sources)
    kept = {name: values[None, solved] for name, values in columns.items()}
    collector.add_curves(np.array([0]), kind, np.array([solved.sum()]), kept)
    return collector.solution()


def _unloaded(row: Any) -> Any:
    """The row as a concentric stub, with nothing measured to compare."""
    return as_section(row).replace(L=None, bow=None, N_test=None, M_test=None, **CENTRED)


def _peak_moments(solution: Solution) -> tuple[Array, Array]:
    """M and M_lateral at the top of each moment–curvature curve."""
    moments, lateral = solution.cases["M_max"], np.full(len(solution), np.nan)
    for curves in solution.curves.values():
        for i in np.flatnonzero(~np.isnan(moments)):
            own = slice(curves.offsets[i], curves.offsets[i + 1])
            lateral[i] = curves.columns["M_lateral"][own][np.argmax(curves.columns["M"][own])]
    return moments, lateral


def interaction(row: "Row", member: bool, angle: float, model: Model, settings: Settings) -> Solution:
    """The N–M diagram of the member, or of its section bent in the direction `angle`."""
    check_number("angle", angle)
    if member and angle:
        raise InputError("a member bends the way its e and e_lateral point, so it takes no angle")
    _check_size(settings.points)
    if isinstance(row, Rejected):
        return _refused(row, model)
    if member:
        return _member_interaction(row, model, settings)
    return _section_interaction(row, angle, model, settings)


def _check_size(points: int) -> None:
    if not 1 <= points <= _MOST_POINTS:
        raise InputError(f"an interaction diagram takes 1 to {_MOST_POINTS:,} points in all, not {points:,}")


def _refused(row: "Row", model: Model, error: CfstError | None = None) -> Solution:
    collector = Collector([row], model.name)
    if error is not None:
        collector.fail(0, error)
    return collector.solution()


def _section_interaction(
    row: "Specimen | Column", angle: float, model: Model, settings: Settings
) -> Solution:
    """From pure bending to the squash load, in equal steps of N."""
    peaks_only = replace(settings, curves=False, solver="auto")
    squash = solve([_unloaded(row)], model, peaks_only)
    loads = np.linspace(0, np.nan_to_num(squash.cases["N_max"][0]), settings.points)
    # Just short of the squash load a section that is not symmetric still has a moment to find.
    last = loads[-1] * (1 - 1e-4)
    bent = moment_curvatures([row] * len(loads), np.append(loads[:-1], last), angle, model, peaks_only)
    moments = bent.cases["M_max"].copy()
    if isinstance(row, Specimen) or np.isnan(moments[-1]):
        moments[-1], bent.cases["status"][-1] = 0.0, "ok"
    return _diagram(row, "interaction", {"M": moments, "N": loads}, squash, bent)


def biaxial_interaction(row: "Row", N: Sequence[float] | None, model: Model, settings: Settings) -> Solution:
    """A closed contour of (M, M_lateral), in the section's own axes, at each load."""
    for load in N or ():
        check_number("N", load)
    _check_size(settings.points * (5 if N is None else len(N)))
    if isinstance(row, Rejected):
        return _refused(row, model)
    if N is None:
        squash = solve([_unloaded(row)], model, replace(settings, curves=False, solver="auto"))
        N = (np.nan_to_num(squash.cases["N_max"][0]) * np.linspace(0, 0.8, 5)).tolist()
    turn = np.linspace(0, 360, settings.points)
    loads, angle = np.repeat(np.array(N, dtype=float), len(turn)), np.tile(turn, len(N))
    bent = moment_curvatures([row] * len(loads), loads, angle, model, replace(settings, points=3))
    along, across = _peak_moments(bent)
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    columns = {
        "M": along * cos - across * sin,
        "M_lateral": along * sin + across * cos,
        "N": loads,
        "angle": angle,
    }
    return _diagram(row, "biaxial_interaction", columns, bent)


def _member_interaction(row: "Specimen | Column", model: Model, settings: Settings) -> Solution:
    """Capacity against the larger first-order end moment N·e, keeping the row's pattern of eccentricities."""
    if row.L is None:
        return _refused(row, model, InputError("L is missing: a member's interaction diagram needs a length"))
    acting = (row.replace(e=1.0, e_bottom=1.0) if row.concentric else row)._acting_eccentricities
    e, e_lateral = larger_end(acting)
    if not (e or e_lateral):
        cause = "a fixed end takes its own eccentricity's moment, so no end moment bends this member"
        return _refused(row, model, NotCoveredError(cause))
    pattern = np.array(acting) / np.hypot(e, e_lateral)
    depth = plan(row.replace(e=1.0, e_bottom=1.0), "stub").depth
    # Equal steps of angle about the origin spread the points round the diagram.
    arms = 0.3 * depth * np.tan(np.linspace(np.pi / 2, 0, settings.points)[1:])
    loaded = [
        # A trace of eccentricity keeps the last point in the same plane as the rest.
        row.replace(
            N_test=None, M_test=None, **dict(zip(ECCENTRICITY_FIELDS, (pattern * arm).tolist(), strict=True))
        )
        for arm in np.clip(arms, 1e-9 * depth, 500 * depth)
    ]
    peaks_only = replace(settings, curves=False)
    members = solve(loaded, model, peaks_only)
    beam = moment_curvatures([row], 0.0, np.degrees(np.arctan2(e_lateral, e)), model, peaks_only)
    N = members.cases["N_max"]
    columns = {"M": np.append(beam.cases["M_max"], N * arms / 1e3), "N": np.append(0.0, N)}
    return _diagram(row, "member_interaction", columns, members, beam)
