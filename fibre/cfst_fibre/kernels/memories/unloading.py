"""Elastic unloading: a fibre is elastic about its permanent set, and rejoins its law where it left it."""

from typing import Any

import numpy as np

from cfst_fibre.jit.decorators import inlined, inner
from cfst_fibre.jit.lanes import Lanes, read, where, write


@inner
def reset(sets: Any) -> None:
    write(sets.compression, 0.0)
    write(sets.tension, 0.0)


@inlined
def strain_on_law(sets: Any, strain: Lanes) -> Lanes:
    """Each side of the law is moved along by the set that the other side has left."""
    compression, tension = read(sets.compression), read(sets.tension)
    return where(strain - compression + tension >= 0, strain + tension, strain - compression)


@inlined
def respond(
    part: Any, sets: Any, strain: Lanes, on_law: Lanes, law_slope: Lanes, keep: np.bool_
) -> tuple[Lanes, Lanes]:
    """Stress and its slope, given the law's. `keep` makes this strain part of the history."""
    compression, tension = read(sets.compression), read(sets.tension)
    elastic = strain - compression + tension
    # The margin keeps a fibre that is still loading on the law's slope.
    inside = abs(part.modulus * elastic) < abs(on_law) * (1 - 1e-10)
    if keep:
        flow = where(inside, 0.0, elastic - on_law * (1 / part.modulus))
        write(sets.compression, where(elastic > 0, compression + flow, compression))
        # Cracked concrete retraces its path.
        if not part.is_concrete:
            write(sets.tension, where(elastic > 0, tension, tension - flow))
    return where(inside, part.modulus * elastic, on_law), where(inside, part.modulus, law_slope)
