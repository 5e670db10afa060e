"""Where the stations of a cantilever, or of half a beam, stand."""

import math
from typing import Any

from cfst_fibre.jit.decorators import inner

_PANELS_PER_LEVEL_PANEL = 8
_LONGEST_HINGE = 0.9  # of the length over which the moment slopes
_SHORTEST_HINGE = 1e-6


@inner
def place_stations(given: Any, stations: Any) -> int:
    """Crowd them towards the greatest moment; gives the station at which a hinge would end.

    Past any level length, the panels' ends are evenly spaced in t, where the distance goes as t². The
    spacing changes at the hinge's end, so that a station stands exactly there.
    """
    panels, sloping = len(stations) // 2, given.length - given.level
    level_panels = max(panels // _PANELS_PER_LEVEL_PANEL, 1) if given.level > 0 else 0
    graded = panels - level_panels
    # Between a beam's two loads the moment is level, so all of that length softens together.
    hinge_share = min(max(given.hinge_length - given.level, 0.0) / sloping, _LONGEST_HINGE)
    hinge_t, hinge_panels = math.sqrt(hinge_share), 0
    if hinge_share > _SHORTEST_HINGE:
        hinge_panels = min(max(int(hinge_t * graded + 0.5), 1), graded - 1)
    stations[0].x = 0.0
    for panel in range(1, panels + 1):
        j = panel - level_panels
        if j <= 0:
            x = given.level * panel / level_panels
        else:
            if j <= hinge_panels:
                t = hinge_t * j / hinge_panels
            else:
                t = hinge_t + (1 - hinge_t) * (j - hinge_panels) / (graded - hinge_panels)
            x = given.level + sloping * t * t
        stations[2 * panel].x, stations[2 * panel - 1].x = x, (stations[2 * panel - 2].x + x) / 2
    for station in stations:
        station.arm = min(given.length - station.x, sloping)
        station.lean = given.bow * math.cos(math.pi / 2 * station.x / given.length)
    return 2 * (level_panels + hinge_panels)
