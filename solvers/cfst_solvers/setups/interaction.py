"""Interaction diagrams: the moment that a section, or a member, can carry with each axial load."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cfst_common.arrays import Array
from cfst_common.cautions import Caution, Notes, Remark
from cfst_common.errors import CfstError, InputError, NotCoveredError
from cfst_fibre.fields import ECCENTRICITY_FIELDS, END_FIELDS, FIELD_GROUPS
from cfst_fibre.models.model import Model
from cfst_fibre.sections.assembly import sections_of
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.ends import concentric, springs
from cfst_fibre.specimens.member import Member, Rejected, check_number
from cfst_solvers import cautions
from cfst_solvers.collecting import Collector, PreloadError
from cfst_solvers.settings import Settings
from cfst_solvers.setups.bending import NOTABLE_SIDEWAYS_MOMENT, bend
from cfst_solvers.setups.dispatch import collect
from cfst_solvers.setups.planning import acting_eccentricities, larger_end
from cfst_solvers.solution import Solution

DIAGRAM_POINTS = 41
CONTOUR_POINTS = 49
_MOST_POINTS = 20_000
# Eccentricities, in depths, at which a member's diagram is first sketched. The longest stands for pure
# bending, and a trace keeps the last in the same plane as the rest.
_SKETCH_ARMS = np.append(np.geomspace(5000, 0.002, 80), 1e-9)
_PRELOAD_HALVINGS = 20
_CARRIED_OVER = ("model", "fc_cylinder", "fc_cube", "fck", "fc_used", "fc_type_used", "xi", "squash_load")
_UNTESTED = dict.fromkeys(("N_test", "M_test", "H_test", *FIELD_GROUPS["transverse load"]))
# What a caution on one point becomes on the whole diagram; None drops it.
_ON_A_DIAGRAM: dict[Caution, Caution | None] = {
    cautions.WEAK_AXIS_GOVERNS: cautions.BUCKLES_SIDEWAYS_IN_PART,
    cautions.SIDEWAYS_GOVERNS: cautions.BUCKLES_SIDEWAYS_IN_PART,
    cautions.SIDEWAYS_UNSEEN: cautions.SIDEWAYS_UNSEEN_IN_PART,
    cautions.BENDS_ON_AXIS: cautions.NO_MOMENT_CAPACITY,
    cautions.SIDEWAYS_MOMENT: None,
}


def interaction(
    row: Member | Rejected,
    member: bool,
    angle: float,
    model: Model,
    settings: Settings,
    directed: bool = False,
) -> Solution:
    """The N–M diagram of the member, or of its section bent in the direction `angle`.

    That is the direction of the strain gradient or, if `directed`, of the moment.
    """
    check_number("direction" if directed else "angle", angle)
    if member and (angle or directed):
        raise InputError(
            "a member bends the way its e and e_lateral point, so it takes no angle or direction"
        )
    _check_size(settings.points)
    one = Batch.of([row])
    if one.refused:
        return _refused(one, model)
    peaks_only = replace(settings, curves=False)
    if member:
        return _member_interaction(one, model, peaks_only)
    axial = _axial_capacity(one, model, peaks_only)
    loads = np.linspace(0, np.nan_to_num(axial.cases["N_max"][0]), settings.points)
    bent = bend(_copies(one, len(loads) - 1), loads[:-1], angle, model, peaks_only, directed=directed)
    M, lateral = (np.append(bent.cases[name], 0.0) for name in ("M_max", "M_lateral_peak"))
    notes = Notes()
    share = np.abs(lateral).max(keepdims=True) / (M.max() or 1.0)
    notes.warn(share > NOTABLE_SIDEWAYS_MOMENT, cautions.SIDEWAYS_MOMENT, share=share)
    return _diagram(one, "interaction", {"M": M, "N": loads, "M_lateral": lateral}, notes, axial, bent)


def biaxial_interaction(
    row: Member | Rejected, N: Sequence[float] | None, model: Model, settings: Settings
) -> Solution:
    """A closed contour of (M, M_lateral), in the section's own axes, at each load."""
    for load in N or ():
        check_number("N", load)
    _check_size(settings.points * (5 if N is None else len(N)))
    one, peaks_only = Batch.of([row]), replace(settings, curves=False)
    if one.refused:
        return _refused(one, model)
    if N is None:
        axial = _axial_capacity(one, model, peaks_only).cases["N_max"][0]
        N = (np.nan_to_num(axial) * np.linspace(0, 0.8, 5)).tolist()
    turn = np.linspace(0, 360, settings.points)
    loads, angle = np.repeat(np.array(N, dtype=float), len(turn)), np.tile(turn, len(N))
    bent = bend(_copies(one, len(loads)), loads, angle, model, peaks_only)
    moment = (bent.cases["M_max"] + 1j * bent.cases["M_lateral_peak"]) * np.exp(1j * np.radians(angle))
    columns = {"M": moment.real, "M_lateral": moment.imag, "N": loads, "angle": angle}
    return _diagram(one, "biaxial_interaction", columns, Notes(), bent)


def _check_size(points: int) -> None:
    if not 1 <= points <= _MOST_POINTS:
        raise InputError(f"an interaction diagram takes 1 to {_MOST_POINTS:,} points in all, not {points:,}")


def _refused(one: Batch, model: Model, error: CfstError | None = None) -> Solution:
    collector = Collector(one, model.name)
    if error is not None:
        collector.fail(np.array([0]), error)
    return collector.solution()


def _copies(one: Batch, count: int) -> Batch:
    return one[np.zeros(count, dtype=int)].changed(**_UNTESTED)


def _axial_capacity(one: Batch, model: Model, settings: Settings) -> Collector:
    """Of the section under a load on its centroid, with no moment."""
    section_alone = dict.fromkeys(("L", "K", "bow", *ECCENTRICITY_FIELDS, *END_FIELDS))
    return collect(_copies(one, 1).changed(**section_alone), model, replace(settings, solver="auto"))


def _member_interaction(one: Batch, model: Model, settings: Settings) -> Solution:
    """Capacity against the larger first-order end moment N·e, keeping the row's pattern of eccentricities."""
    if np.isnan(one.L[0]):
        return _refused(one, model, InputError("L is missing: a member's interaction diagram needs a length"))
    if one.setup[0] != "column":
        return _refused(
            one, model, NotCoveredError(f"a {one.setup[0]} has no member diagram; only a column has")
        )
    acting = acting_eccentricities(one.changed(e=1.0, e_bottom=None) if concentric(one)[0] else one)[:, 0]
    e, e_lateral = larger_end(*acting)
    if not (e or e_lateral):
        cause = "a fixed end takes its own eccentricity's moment, so no end moment bends this member"
        return _refused(one, model, NotCoveredError(cause))
    pattern = acting / np.hypot(e, e_lateral)

    def at(arms: Array, notes: Notes) -> Collector:
        offsets = dict(zip(ECCENTRICITY_FIELDS, np.outer(pattern, arms), strict=True))
        return _with_bearable_preload(_copies(one, len(arms)).changed(**offsets), model, settings, notes)

    sections = sections_of(one)
    arms, notes = sections.depth(np.zeros(1)) * _SKETCH_ARMS, Notes()
    arms = _crowded_at_bends(arms, at(arms, Notes()).cases["N_max"], settings.points)
    members = at(arms, notes)
    N = members.cases["N_max"].copy()
    M, N[0], sources = N * arms / 1e3, 0.0, [members]
    if np.isin(springs(one), (0, np.inf)).all() and not sections.laws_read_loading(model):
        # With no axial load, and no spring to share it, the moment is the section's own.
        direction = np.degrees(np.arctan2(e_lateral, e))
        free = not one.braced[0] and bool(e_lateral or not sections.symmetry.mirrors(direction)[0])
        sources.append(bend(members.batch[:1], 0.0, direction, model, settings, directed=free))
        M[0] = sources[1].cases["M_max"][0]
    return _diagram(one, "member_interaction", {"M": M, "N": N}, notes, *sources)


def _crowded_at_bends(arms: Array, N: Array, points: int) -> Array:
    """Eccentricities that keep straight lines between the diagram's points close to the sketched curve."""
    solved = ~np.isnan(N)
    if solved.sum() < 3:
        return np.geomspace(arms[0], arms[-1], points)
    N, M = N[solved], N[solved] * arms[solved]
    sides = np.diff(M / M.max() + 1j * N / N.max())
    turns = np.abs(np.angle(sides[1:] * sides[:-1].conj()))
    bends = (np.append(turns, 0) + np.append(0, turns)) / 2
    # A chord's gap grows with its length times the angle that it turns through.
    along = np.append(0, np.cumsum(np.sqrt(np.abs(sides) * bends) + 0.3 * np.abs(sides) + 1e-9))
    # The angle about the origin is smooth where the eccentricity runs from nothing to thousands of depths.
    scale = M.max() / N.max()
    angles = np.interp(np.linspace(0, along[-1], points), along, np.arctan(arms[solved] / scale))
    return scale * np.tan(angles)


def _with_bearable_preload(loaded: Batch, model: Model, settings: Settings, notes: Notes) -> Collector:
    """The preload has the load's eccentricity, so at long arms it is cut to what bare steel carries."""
    for cuts in range(_PRELOAD_HALVINGS):
        members = collect(loaded, model, settings)
        failed = [row for row, error in members.notes.failures.items() if isinstance(error, PreloadError)]
        if not failed or len(loaded) - 1 in failed:
            break
        notes.warn(np.array([not cuts]), cautions.PRELOAD_CUT)
        loaded = loaded.changed(
            preload=loaded.preload / np.where(np.isin(np.arange(len(loaded)), failed), 2, 1)
        )
    return members


def _diagram(one: Batch, kind: str, columns: dict[str, Array], notes: Notes, *sources: Collector) -> Solution:
    """The curve as a one-row Solution, with the strengths, first failure and cautions of its sources."""
    collector, first = Collector(one, ""), np.array([0])
    values = {name: sources[0].cases[name][0] for name in _CARRIED_OVER} | {"solver": kind}
    seen = {}
    for _, caution, own in (remark for source in sources for remark in source.notes.remarks):
        whole = _ON_A_DIAGRAM.get(caution, caution)
        if whole is cautions.BUCKLES_SIDEWAYS_IN_PART and kind != "member_interaction":
            continue
        # The eccentricities along a diagram are our own, so their range would only puzzle the user.
        if whole and own.get("quantity") != "e/D":
            remark = Remark(
                first, whole, {k: v[:1] if isinstance(v, np.ndarray) else v for k, v in own.items()}
            )
            seen[remark.sentences()[0]] = remark
    collector.notes.remarks += [*seen.values(), *notes.remarks]
    failures = [source.notes.failures[row] for source in sources for row in sorted(source.notes.failures)]
    if failures:
        collector.fail(first, failures[0])
    else:
        # A contour's load is chosen by the user, and is no capacity.
        contour = "angle" in columns
        values["N_max"] = np.nan if contour else columns["N"].max()
        values["M_max"] = np.hypot(columns["M"], columns["M_lateral"] if contour else 0.0).max()
        values["peak_reached"] = all(source.cases["peak_reached"].all() for source in sources)
    collector.put(first, values)
    solved = ~np.isnan(columns["M"] + columns["N"])
    collector.add_curves(
        first, kind, np.array([solved.sum()]), {k: v[None, solved] for k, v in columns.items()}
    )
    return collector.solution()
