"""How well a tube that is no plain circle or square confines its core, for laws that blend the two.

Roundness is 1 for a circle and 0 for a sharp square. Each rule reaches those values where its geometry does.
"""

from typing import Any

import numpy as np

# Fitted to 45 round-ended stubs.
CURVED_WALL_WEIGHT = 0.78
# Fitted to 167 double-skin stubs.
HOLLOW_LOSS = 0.71


def rounded_rectangle(D: Any, B: Any, radius: Any) -> Any:
    """Roundness, from the lengths of curved and flat wall. A small corner radius adds next to nothing."""
    curved, flat = 2 * np.pi * radius, 2 * (D + B) - 8 * radius
    weighted = CURVED_WALL_WEIGHT * curved * curved
    return weighted / (weighted + flat * flat)


def polygon(sides: Any) -> Any:
    """Roundness, from the angle that the wall turns through at each corner. No test has checked it."""
    return np.maximum(np.cos(2 * np.pi / sides), 0.0) ** 2


def confined_share(void: Any, core: Any) -> Any:
    """The share of the confinement that is left when the core, of that area, can swell into a void."""
    return 1 - HOLLOW_LOSS * void / core
