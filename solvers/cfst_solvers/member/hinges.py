"""Where a member is most strained, which stations may soften, and which controls the next step.

Softening gathers at one station, so left alone its effect would shrink with the stations' spacing. Before
it softens, a station turns the member by `span` times each change of its curvature. While it softens,

    change of slope = (span + reach) · change of curvature,  where reach = hinge length − span

and its strain shortens the member over the same extra length. Only a station that is more strained than
its neighbours is given a reach. The others are held off the falling branch, and unload.
"""

import math

from cfst_common.arrays import Array
from cfst_fibre.jit.decorators import inner
from cfst_fibre.kernels import response
from cfst_fibre.kernels.mesher import X, Y
from cfst_solvers.member.state import Frame, Record, Records, dot, size

# The control stays with the most strained stations until another grows four times as fast.
_OUTSIDER_HANDICAP = 0.25
# A look this far ahead tells the stations apart while they are still unstrained.
_GLANCE = 1e-9
# In a leap, a station with this share of the greatest strain may soften.
_NEARLY_CRITICAL = 0.8
# A station is squashed if its centre strain is this many times its bending strain at the radius of gyration.
# Its curvature may then turn back, so the control may move to another face.
_SQUASHED = 1.0
_ALIKE = 1e-9  # strains that differ by this share differ by rounding


@inner
def extremes(edge: Array, strain: float, curvature: complex) -> tuple[float, float, complex]:
    """The greatest and least strain on the outline, and the place of the greatest."""
    high, low, point = response.extreme_strains(edge, strain, curvature.real, curvature.imag)
    return high, low, complex(edge[point, Y], edge[point, X])


@inner
def survey(m: Record, frame: Frame, edge: Array, state: Records) -> tuple[float, float]:
    """Note each station's most compressed point; gives the member's greatest and least strain."""
    highest, lowest = -math.inf, math.inf
    for i in range(m.last + 1):
        station, rate = state[i], frame.change[i]
        strain = station.strain + _GLANCE * rate.strain
        _, low, station.point = extremes(edge, strain, station.curvature + _GLANCE * rate.curvature)
        highest, lowest = max(highest, strain_at(station, station.point)), min(lowest, low)
    return highest, lowest


@inner
def strain_at(station: Record, point: complex) -> float:
    return station.strain + dot(station.curvature, point)


@inner
def most_strained(m: Record, state: Records) -> int:
    """Of two that are alike, such as the ends in double curvature, the lower."""
    highest = -math.inf
    for i in range(m.last + 1):
        highest = max(highest, strain_at(state[i], state[i].point))
    critical = 0
    while strain_at(state[critical], state[critical].point) < highest - _ALIKE * abs(highest):
        critical += 1
    return critical


@inner
def _ahead(frame: Frame, state: Records, i: int) -> float:
    point = state[i].point
    return strain_at(state[i], point) + _GLANCE * strain_at(frame.change[i], point)


@inner
def _is_squashed(m: Record, station: Record) -> bool:
    return station.strain > _SQUASHED * m.radius * size(station.curvature)


@inner
def plan_step(m: Record, frame: Frame, edge: Array, state: Records) -> None:
    """Choose the next step's hinges and control, once `state` is surveyed.

    A station whose strain tops its neighbours' may soften. While it does, it acts over the hinge length.
    """
    fastest, before, control = -math.inf, -math.inf, 0
    for i in range(m.last + 1):
        station, high = state[i], _ahead(frame, state, i)
        tops = station.tops = high > before and high >= _ahead(frame, state, min(i + 1, m.last))
        # A neighbour that came to soften with the hinge goes on doing so, over its own length.
        station.is_hinge = frame.sites[i].softens
        station.may_soften, station.controls, station.reach = tops or station.is_hinge, False, 0.0
        if tops and station.is_hinge:
            station.reach = frame.sites[i].hinge_length - frame.sites[i].span
        rate = strain_at(frame.change[i], station.point) * (1.0 if tops else _OUTSIDER_HANDICAP)
        station.control_point = station.point
        if _is_squashed(m, station):
            other_rate, _, other = extremes(edge, frame.change[i].strain, frame.change[i].curvature)
            if _OUTSIDER_HANDICAP * other_rate > rate:
                rate, station.control_point = _OUTSIDER_HANDICAP * other_rate, other
        if rate > fastest:
            fastest, control = rate, i
        before = high
    state[control].controls = state[control].may_soften = True


@inner
def plan_leap(m: Record, sites: Records, state: Records, heading: Records, highest: float) -> None:
    """Let every station that is nearly the most strained soften, so that a hinge can widen or move.

    Yielding can turn a face back without warning, so every other leap controls the centre instead.
    """
    for i in range(m.last + 1):
        station = state[i]
        if strain_at(station, station.point) > _NEARLY_CRITICAL * highest:
            station.may_soften = True
            if station.tops and not station.controls:
                # A second hinge that opens abruptly needs its length at once.
                station.reach = sites[i].hinge_length - sites[i].span
        other = 0j if station.control_point else station.point
        if _is_squashed(m, station) and strain_at(heading[i], other) > 0:
            station.control_point = other


@inner
def softening(m: Record, sites: Records, state: Records) -> tuple[bool, bool]:
    """Whether any station softens, and whether one has begun to without being a hinge yet."""
    some = new = False
    for i in range(m.last + 1):
        if sites[i].softens:
            some = True
            new = new or (state[i].may_soften and not state[i].is_hinge)
    return some, new
