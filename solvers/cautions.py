"""Warnings about solved rows that no law gives: likely unit slips, and the solvers' own limits."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from fibre.member import Rejected
from solvers.collecting import Collector
from solvers.settings import Settings

if TYPE_CHECKING:
    from solvers.collecting import Row

FAR_FROM_TEST = 4  # times; no real test is this far out


def add_cautions(rows: Sequence["Row"], settings: Settings, collector: Collector) -> None:
    cases = collector.cases
    ratio = cases["N_test"] / cases["N_max"]
    collector.warn(
        np.flatnonzero((ratio > FAR_FROM_TEST) | (ratio < 1 / FAR_FROM_TEST)),
        "N_test is far from the capacity; is it in kN?",
    )
    collector.warn(
        np.flatnonzero(np.abs(cases["um_peak"]) > cases["L"] * cases["K"] / 20),
        "the deflection at the peak is over L/20, where small-rotation theory starts to err",
    )
    arm = np.abs(cases["e"])
    collector.warn(np.flatnonzero((arm >= 0.002) & (arm < 0.5)), "e is under 0.5 mm; is it in m?")
    restrained = (cases["solver"] == "member") & (
        (cases["end_top"] != "pinned") | (cases["end_bottom"] != "pinned")
    )
    collector.warn(
        np.flatnonzero(restrained & ~cases["peak_reached"] & (cases["status"] == "ok")),
        "the strain limit at a plastic hinge sets this capacity, so it can move with the number of stations",
    )
    fixed = np.flatnonzero(restrained & (cases["end_top"] == "fixed") & (cases["end_bottom"] == "fixed"))
    collector.warn(
        [i for i in fixed.tolist() if not isinstance(row := rows[i], Rejected) and not row.concentric],
        "both ends are fixed: they take the eccentricity's moment, and it does not bend the column",
    )
    collector.warn(
        np.flatnonzero((cases["solver"] == "sine") & (cases["bow"] < 0) & (cases["e"] != 0)),
        "the sine solver lets this bow cancel the eccentricity, and can be far out; use the member solver",
    )
    stubs = cases["solver"] == "stub"
    collector.warn(np.flatnonzero(stubs & (np.abs(cases["bow"]) > 0)), "the stub solver ignores the bow")
    if settings.solver == "stub":
        others = [
            i
            for i, row in enumerate(rows)
            if stubs[i] and not isinstance(row, Rejected) and not row._is_stub(cases["depth_used"][i])
        ]
        collector.warn(others, "the stub solver ignores this specimen's length and eccentricity")
