"""One core: our time for a 200-point curve beside each peer's."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import cfst
from benchmarks import opensees, structural_codes
from benchmarks.timing import Timer, disagreement, duration, header, in_turn, row, timer
from benchmarks.workload import MODEL, peer_section, specimens, write_table
from cfst_fibre.sections.meshing import Fineness
from cfst_fibre.specimens.batch import Batch
from cfst_solvers.settings import Settings
from cfst_solvers.setups.bending import moment_curvatures
from cfst_solvers.solution import Solution

PEER_CASES = 10
BATCH = 20_000


def _compare(
    work: str, ours: Timer, values: Any, peer: str, solve: Callable[[int], float], cases: int = PEER_CASES
) -> None:
    def solve_all() -> list[float]:
        return [solve(i) for i in range(cases)]

    difference = disagreement(values, solve_all())
    own, other = in_turn(ours, timer(solve_all, cases))
    row(work, duration(own), peer, duration(other), f"{other / own:,.0f}×", difference)


def _table_to_file(folder: Path, kind: str, count: int, **settings: Any) -> tuple[Timer, list[cfst.Result]]:
    table, path = write_table(folder / f"{kind}.csv", count, kind), folder / f"{kind}.h5"
    run = timer(lambda: cfst.run(table, model=MODEL, path=path, jobs=1, **settings), count)

    def afresh() -> float:
        # Freeing the last run's file is not part of this one.
        path.unlink(missing_ok=True)
        return run()

    afresh()
    return afresh, list(cfst.load(path)[:PEER_CASES])


def _sine(folder: Path) -> None:
    ours, results = _table_to_file(folder, "sine", BATCH)
    tubes = list(specimens(PEER_CASES, "sine"))
    parts = [peer_section(s) for s in tubes]
    _compare(
        "`sine`, table row to HDF5",
        ours,
        [result.N_max for result in results],
        "OpenSeesPy, 8 elements",
        lambda i: opensees.member(tubes[i], parts[i], min(3 * results[i].um_peak, results[i].um[-1])),
    )


def _stub(folder: Path) -> None:
    ours, results = _table_to_file(folder, "stub", BATCH)
    tubes = list(specimens(PEER_CASES, "stub"))
    parts = [peer_section(s, Fineness.WHOLE_PARTS) for s in tubes]
    loads = [result.N_max for result in results]
    _compare(
        "`stub`, table row to HDF5",
        ours,
        loads,
        "OpenSeesPy section",
        lambda i: opensees.stub(tubes[i], parts[i]),
    )


def _member(folder: Path, kind: str, work: str) -> None:
    tubes = list(specimens(PEER_CASES, kind))
    parts = [peer_section(s) for s in tubes]
    fine = [cfst.simulate(s, model=MODEL, solver="member", stations=129) for s in tubes]

    def peer(i: int, elements: int = 8) -> float:
        return opensees.member(tubes[i], parts[i], min(1.5 * fine[i].um_peak, fine[i].um.max()), elements)

    error = disagreement([peer(i) for i in range(PEER_CASES)], [peer(i, 64) for i in range(PEER_CASES)])
    ours, results = _table_to_file(folder, kind, 1000, solver="member")
    loads = [result.N_max for result in results]
    own_error = disagreement(loads, [result.N_max for result in fine])
    work = f"`member`, {work} ({own_error} from 129 stations)"
    _compare(work, ours, loads, f"OpenSeesPy, 8 elements ({error} from 64)", peer)


def _moment_curvature() -> None:
    tubes = list(specimens(2000, "stub"))
    loads = np.array([0.3e-3 * (s.As * s.fy + s.Ac * s.fc) for s in tubes])
    model, columns = cfst.get_model(MODEL), Batch.of(tubes)

    def batch() -> Solution:
        return moment_curvatures(columns, loads, 0.0, model, Settings())

    def alone() -> list[cfst.Result]:
        return [cfst.moment_curvature(tubes[i], N=loads[i], model=model) for i in range(100)]

    solution, results = batch(), alone()
    parts = [peer_section(s) for s in tubes[:PEER_CASES]]
    for work, ours in (
        ("Moment–curvature, in a batch", timer(batch, len(tubes))),
        ("Moment–curvature, one call each", timer(alone, len(results))),
    ):
        for name, peer, cases in (
            ("OpenSeesPy section", opensees, PEER_CASES),
            ("structuralcodes", structural_codes, 2),
        ):

            def solve(i: int, peer: Any = peer) -> float:
                return peer.moment_curvature(tubes[i], parts[i], loads[i], results[i].curvature[-1])

            _compare(work, ours, solution.cases["M_max"], name, solve, cases)


def report(folder: Path) -> None:
    header("Work", "cfst", "Peer", "Its time", "Ratio", "Worst difference in capacity")
    _sine(folder)
    _stub(folder)
    _member(folder, "sine", "equal ends")
    _member(folder, "member", "unequal ends")
    _moment_curvature()
