"""Elastic unloading: a fibre is elastic about its permanent set, and rejoins its envelope where it left."""

from typing import Any

from cfst_common.lanes import Lanes, read, where, write
from cfst_materials.curve import Curve
from cfst_materials.memories.memory import Memory, Values

# Without it, rounding would put a fibre that is still loading on the elastic slope.
_MARGIN = 1 - 1e-10


def constants(envelope: Curve, yields_in_tension: bool) -> Values:
    return {"modulus": envelope.modulus(), "yields_in_tension": yields_in_tension}


def strain_on_envelope(own: Any, sets: Any, strain: Lanes) -> Lanes:
    """Each side of the envelope is moved along by the set that the other side has left."""
    compression, tension = read(sets.compression), read(sets.tension)
    return where(strain - compression + tension >= 0, strain + tension, strain - compression)


def respond(
    own: Any, sets: Any, strain: Lanes, envelope_stress: Lanes, envelope_slope: Lanes, keep: bool
) -> tuple[Lanes, Lanes]:
    compression, tension = read(sets.compression), read(sets.tension)
    elastic = strain - compression + tension
    inside = abs(own.modulus * elastic) < abs(envelope_stress) * _MARGIN
    if keep:
        flow = where(inside, 0.0, elastic - envelope_stress * (1 / own.modulus))
        write(sets.compression, where(elastic > 0, compression + flow, compression))
        if own.yields_in_tension:
            write(sets.tension, where(elastic > 0, tension, tension - flow))
    return where(inside, own.modulus * elastic, envelope_stress), where(inside, own.modulus, envelope_slope)


ELASTIC_UNLOADING = Memory(
    state=("compression", "tension"),
    constants=constants,
    strain_on_envelope=strain_on_envelope,
    respond=respond,
)
