"""One core: a pushed and a cycled cantilever, beside OpenSeesPy's force-based elements.

Both programs get the same strips, laws and displacements. Each gets its coarsest division of the member
whose loads stay within ACCURACY of the peak, at every point, of a converged curve. That is cfst's with
65 stations, so the table also shows that the two agree.
"""

import os
from collections.abc import Callable, Sequence

import numpy as np
import openseespy.opensees as ops

import cfst
from benchmarks.timing import duration, header, in_turn, row, timer
from benchmarks.workload import peer_section
from cfst_common.arrays import Array

ACCURACY = 0.005
BATCH, PEER_CASES = 200, 3
PATHS = {
    "Push to 4 % drift": [0.04],
    "Ten cycles, up to 4 % drift": [side * 0.004 * cycle for cycle in range(1, 11) for side in (1, -1)] + [0],
}
# Level after its peak: where a section softens, force-based elements have no converged answer.
MODEL = cfst.get_model("han").replace(
    steel="menegotto-pinto", concrete="kent-park", parameters={"residual_share": 1.0}
)
_STATIONS = (7, 9, 11, 13, 17)
_ELEMENTS = (
    (1, 4),
    (1, 5),
    (1, 6),
    (1, 7),
    (2, 4),
    (1, 9),
    (2, 5),
    (3, 4),
    (4, 4),
    (3, 5),
    (5, 4),
    (6, 4),
    (8, 4),
)


def cantilevers(count: int, drifts: Sequence[float]) -> list[cfst.Specimen]:
    """Seeded, synthetic and of usual proportions."""
    draws = np.random.default_rng(1).uniform(
        (150, 25, 300, 30, 5, 0.1), (400, 55, 460, 60, 9, 0.3), (count, 6)
    )
    return [
        cfst.Specimen(
            shape=("circular", "square")[i % 2],
            **{"D": D, "t": D / Dt, "fy": fy, "fc": fc, "L": LD * D, "bow": 0.0, "braced": True},
            **{
                "setup": "cantilever",
                "N_held": 1e-3 * share * D * D * (3 * fy / Dt + 0.75 * fc),
                "drifts": drifts,
            },
        )
        for i, (D, Dt, fy, fc, LD, share) in enumerate(draws.tolist())
    ]


def peer(s: cfst.Specimen, strips: list, displacements: Array, elements: int, points: int) -> Array:
    """H in kN at each displacement, from graded elements with `points` Lobatto points each; NaN once lost."""
    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.uniaxialMaterial("Steel02", 1, s.fy, s.Es, 0.01, 20.0, 0.925, 0.15)
    ops.uniaxialMaterial("Concrete01", 2, -s.fc, -0.002, -s.fc, -0.02)
    ops.section("Fiber", 1)
    for tag, part in enumerate(strips, 1):
        for y, area in zip(part.y.tolist(), part.area.tolist(), strict=True):
            ops.fiber(y, 0.0, area, tag)
    for i in range(elements + 1):
        ops.node(i, 0.0, s.L * (i / elements) ** 1.5)
    ops.fix(0, 1, 1, 1)
    ops.geomTransf("PDelta", 1)
    ops.beamIntegration("Lobatto", 1, 1, points)
    for i in range(elements):
        ops.element("forceBeamColumn", i, i, i + 1, 1, 1, "-iter", 10, 1e-11 * s.As * s.fy * s.D)
    ops.system("BandGeneral")
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.test("NormUnbalance", 1e-6 * s.As * s.fy * s.D, 50)
    ops.algorithm("Newton")
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(elements, 0.0, -1e3 * s.N_held, 0.0)
    ops.integrator("LoadControl", 0.25)
    ops.analysis("Static")
    ops.analyze(4)
    ops.loadConst("-time", 0.0)
    ops.pattern("Plain", 2, 1)
    ops.load(elements, 1e3, 0.0, 0.0)
    H = np.full(len(displacements), np.nan)
    H[0] = 0.0
    moves = np.diff(displacements).tolist()
    for point, (before, move) in enumerate(zip([0.0, *moves], moves, strict=False), 1):
        # A short first step after a reversal gives Newton's method the unloading stiffness.
        for share in (0.02, 0.98) if before * move < 0 else (1.0,):
            ops.integrator("DisplacementControl", elements, 1, share * move)
            if ops.analyze(1):
                return H
        H[point] = ops.getLoadFactor(2)
    return H


def _error(curves: list[Array], finest: list[Array]) -> float:
    return np.max(
        [np.abs(H - best).max() / np.abs(best).max() for H, best in zip(curves, finest, strict=True)]
    )


def _coarsest(divisions: Sequence, solve: Callable[..., list[Array]], finest: list[Array]) -> tuple:
    return next((each, error) for each in divisions if (error := _error(solve(each), finest)) <= ACCURACY)


def _compare(work: str, drifts: Sequence[float]) -> None:
    tubes = cantilevers(BATCH, drifts)
    few = tubes[:PEER_CASES]
    strips = [peer_section(s.replace(setup="column", N_held=None, drifts=None)) for s in few]
    fine = [r.curve for r in cfst.run(few, model=MODEL, jobs=1, stations=65)]

    def ours(stations: int) -> list[Array]:
        return [r.curve["H"] for r in cfst.run(few, model=MODEL, jobs=1, stations=stations)]

    def theirs(division: tuple[int, int]) -> list[Array]:
        return [
            peer(s, own, c["displacement"], *division) for s, own, c in zip(few, strips, fine, strict=True)
        ]

    finest = [curve["H"] for curve in fine]
    division, their_error = _coarsest(_ELEMENTS, theirs, finest)
    for stations in (_coarsest(_STATIONS, ours, finest)[0], 17):
        batch = timer(
            lambda stations=stations: cfst.run(tubes, model=MODEL, jobs=1, stations=stations), BATCH
        )
        own, other = in_turn(batch, timer(lambda: theirs(division), PEER_CASES), rounds=3)
        row(
            f"{work}, {stations} stations ({_error(ours(stations), finest):.2%})",
            duration(own),
            f"OpenSeesPy, {division[0]} elements of {division[1]} points ({their_error:.2%})",
            duration(other),
            f"{other / own:,.0f}×",
        )


def report() -> None:
    header("Work (error in load)", "cfst", "Peer (error in load)", "Its time", "Ratio")
    for work, drifts in PATHS.items():
        _compare(work, drifts)


if __name__ == "__main__":
    report()
