"""The records that describe a member, in N and mm.

A quantity with a part in each plane is a complex number: real in the plane of D, imaginary sideways.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from cfst_common.arrays import Array
from cfst_fibre.jit.decorators import inlined, inner
from cfst_fibre.kernels.layout import records

Record = Any
Records = Any


def _record(**fields: type) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)


MEMBER = _record(
    L=float,
    e_bottom=complex,
    e_top=complex,
    bow=complex,
    spring_bottom=float,  # N·mm/rad; infinite for a fixed end
    spring_top=float,
    hinge_length=float,
    preload=float,
    spaces=int,  # between the stations of the whole member
    last=int,  # the highest station that is solved
    mirrored=bool,  # the upper half mirrors the lower, and is not solved
    biaxial=bool,
    restrained=bool,
    tolerance=float,  # of equilibrium, as a share of the load and of the moment
    EA=float,  # elastic, for scale
    radius=float,
)

# A state of the member is an array of these. So is a change of state, which uses the first group only.
STATION = _record(
    N=float,
    strain=float,
    curvature=complex,
    deflection=complex,
    restraint=complex,  # the moment that the end restraints put on this station
    turn=complex,  # the rotation, at the two ends only
    shortening=float,  # of the length that this station stands for
    # The plan for the step that starts from this state.
    point=complex,  # the most compressed place on the outline
    controls=bool,
    control_point=complex,  # if it controls, the step prescribes the strain here
    tops=bool,  # it is more strained than its neighbours
    may_soften=bool,
    is_hinge=bool,  # it was softening already
    reach=float,  # the length that a hinge acts over, beyond the station's own
)

# The section at each station: where it stands, and how it answered the last state assessed.
SITE = _record(
    height=float,  # as a share of the length
    gap=float,  # to the next station up
    numerov=float,  # gap²/12, where the gaps on either side are equal
    span=float,  # the length that its curvature acts over
    length=float,  # the length that its strain acts over
    hinge_length=float,  # what of a hinge here lies within the member
    bow=complex,
    offset=complex,  # eccentricity plus bow
    lacking_force=float,
    lacking_moment=complex,
    EA=float,
    ES=complex,
    EI=complex,
    EI_product=float,
    softens=bool,
    lever_load=float,  # N, except at the ends, which cannot deflect
    # The flexibility: strain and curvature for a unit force, and curvature for a unit moment in each plane.
    strain_per_N=float,
    curvature_per_N=complex,
    curvature_per_M=complex,
    curvature_per_M_lateral=complex,
)

_MOST_UNKNOWNS = 7


class Frame(NamedTuple):
    """What Newton's method works in."""

    sites: Records
    change: Records  # the latest correction, or the rate per unit of control
    system: Array  # a row for each condition, and a last one for the unknowns

    @classmethod
    def at(cls, heights: Array) -> "Frame":
        sites = records(len(heights), SITE)
        sites["height"] = heights
        return cls(sites, records(len(heights), STATION), np.zeros((_MOST_UNKNOWNS + 1, _MOST_UNKNOWNS + 1)))


@inner
def lay_out(m: Record, sites: Records) -> None:
    """Fill in each site's lengths and offsets from its height."""
    for i in range(m.spaces + 1):
        site = sites[i]
        below = m.L * (site.height - sites[max(i - 1, 0)].height)
        site.gap = m.L * (sites[min(i + 1, m.spaces)].height - site.height)
        site.length = (below + site.gap) / 2
        site.numerov = (below or site.gap) * (site.gap or below) / 12
        from_end = min(site.height, 1 - site.height)
        site.hinge_length = m.hinge_length / 2 + min(m.hinge_length / 2, m.L * from_end)
        site.bow = m.bow * math.sin(math.pi * from_end)
        site.offset = m.e_bottom + (m.e_top - m.e_bottom) * site.height + site.bow
        site.span = 0.75 * site.length  # its weight in the turn of an end
    for i in range(1, m.spaces):
        # Where the gaps change, this keeps the rule exact for a uniform curvature.
        lower, site, upper = sites[i - 1], sites[i], sites[i + 1]
        bend = (upper.numerov - site.numerov) / site.gap - (site.numerov - lower.numerov) / lower.gap
        site.span = site.length - bend


@inlined
def dot(a: complex, b: complex) -> float:
    return a.real * b.real + a.imag * b.imag


@inlined
def size(a: complex) -> float:
    return abs(a.real) + abs(a.imag)


@inlined
def moment(site: Record, station: Record) -> complex:
    """What statics puts on a station."""
    return station.N * (site.offset + station.deflection) + station.restraint


@inner
def copy(m: Record, source: Records, target: Records) -> None:
    for i in range(m.last + 1):
        target[i] = source[i]


@inner
def advance(m: Record, state: Records, change: Records, amount: float) -> None:
    for i in range(m.last + 1):
        station, by = state[i], change[i]
        station.N += amount * by.N
        station.strain += amount * by.strain
        station.curvature += amount * by.curvature
        station.deflection += amount * by.deflection
        station.restraint += amount * by.restraint
        station.turn += amount * by.turn
        station.shortening += amount * by.shortening
