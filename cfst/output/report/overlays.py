"""Each prediction over its measurement, as lines for the page to draw. A hundred figures would be slow."""

from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from cfst.output.plots.labels import unit_of
from cfst_common.arrays import Array
from cfst_common.units import Units
from cfst_validation.curves.measures import as_far_as, travel
from cfst_validation.scoring.curve_card import CurveCard
from cfst_validation.scoring.curve_scores import GROUPS

# The plotting area, in the drawing's own units.
WIDTH, HEIGHT = 200, 130
MOST_POINTS = {False: 120, True: 3000}  # for a cyclic record or not


def overlays(card: CurveCard, units: Units) -> dict[str, list[dict[str, Any]]]:
    """A panel for each curve, by kind of test."""
    places = {group: np.flatnonzero(card.curves.groups == group).tolist() for group in GROUPS}
    return {group: [_panel(card, i, units) for i in chosen] for group, chosen in places.items() if chosen}


def _panel(card: CurveCard, index: int, units: Units) -> dict[str, Any]:
    test, names = card.curves.prepared[index], list(card.predicted)
    curves = {
        name: as_far_as(found[index].x, found[index].N, travel(test.x)[-1])
        for name, found in card.predicted.items()
        if found[index].status == "ok"
    }
    every = [(test.x, test.N), *curves.values()]
    x, y = (
        _Axis(name, np.concatenate([curve[i] for curve in every]), size, units)
        for i, (name, size) in enumerate(((test.kind, WIDTH), (test.load, HEIGHT)))
    )

    def line(along: Array, load: Array) -> str:
        chosen = np.unique(np.r_[0 : len(along) : 1 + len(along) // MOST_POINTS[test.cyclic], len(along) - 1])
        chosen = np.union1d(chosen, [load.argmax(), load.argmin()])
        points = zip(x.place(along[chosen]), y.place(load[chosen]), strict=True)
        return " ".join(f"{across:.1f},{HEIGHT - up:.1f}" for across, up in points)

    return {
        "id": card.ids[index],
        "shape": card.groups["shape"][index],
        "x": x,
        "y": y,
        "measured": line(test.x, test.N),
        "lines": [
            {
                "number": names.index(name),
                "name": name,
                "gap": card.scores[name].gap[index],
                "points": line(*curve),
            }
            for name, curve in curves.items()
        ],
        "corrections": " ".join(test.notes),
        "rig_removed": test.rig_removed,
        "unmodelled": test.specimen.unmodelled,
    }


class _Axis:
    def __init__(self, name: str, values: Array, size: int, units: Units) -> None:
        self._unit, self._units, self._size = unit_of(name), units, size
        self.label = units.label(name, self._unit)
        shown = units.outward(values, self._unit)
        margin = 0.04 * np.ptp(shown)
        self._low, self._high = shown.min() - margin * (shown.min() < -margin), shown.max() + margin
        ticks = np.array(MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(self._low, self._high))
        ticks = ticks[(ticks >= self._low - 1e-6 * margin) & (ticks <= self._high)]
        self.ticks = [(round(self._scaled(tick), 1), f"{round(tick, 12) + 0:,g}") for tick in ticks.tolist()]

    def place(self, values: Array) -> list[float]:
        return self._scaled(self._units.outward(values, self._unit)).tolist()

    def _scaled(self, shown: Any) -> Any:
        return self._size * (shown - self._low) / (self._high - self._low)
