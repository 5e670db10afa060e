"""One core: what each feature costs, beside the same batch without it."""

from pathlib import Path
from typing import Any

import pandas as pd

import cfst
from benchmarks.timing import Timer, duration, header, in_turn, row, timer
from benchmarks.workload import MODEL, write_table

_SINES, _MEMBERS = 4000, 300


def _run(table: pd.DataFrame, model: Any = MODEL, **settings: Any) -> Timer:
    assert set(cfst.run(table, model=model, jobs=1, **settings).status) == {"ok"}
    return timer(lambda: cfst.run(table, model=model, jobs=1, **settings), len(table))


def _compare(work: str, ours: Timer, plain: str, other: Timer) -> None:
    own, usual = in_turn(ours, other, rounds=5)
    row(work, duration(own), plain, duration(usual), f"{own / usual:.2f}×")


def _sections(sines: pd.DataFrame) -> dict[str, pd.DataFrame]:
    D, t = sines["D"], sines["t"]
    inner = {"Di": 0.45 * D, "ti": 0.7 * t}
    return {
        "Round-ended": sines.assign(shape="round-ended", B=1.8 * D),
        "Octagonal": sines.assign(shape="octagonal"),
        "Double tube": sines.assign(shape="double-tube", **inner, fci=100),
        "Square round a hollow tube": sines.assign(shape="square", **inner),
        "Eight bars": sines.assign(bars=8, bar_diameter=0.06 * D, bar_cover=0.05 * D, fy_bar=500),
        "Inner I-section": sines.assign(
            inner_d=0.5 * D, inner_bf=0.3 * D, inner_tw=0.03 * D, inner_tf=0.04 * D, braced=True
        ),
        "Stainless": sines.assign(steel_type="stainless", fu=2 * sines["fy"]),
    }


def report(folder: Path) -> None:
    header("Batch", "Each", "Beside", "Each", "Ratio")
    sines = pd.read_csv(write_table(folder / "sines.csv", _SINES, "sine"))
    members = pd.read_csv(write_table(folder / "members.csv", _MEMBERS, "member"))
    planar, plain, default = _run(members), _run(sines), _run(sines, None)
    _compare("Biaxial `member`", _run(members.assign(e_lateral=members["e"] / 2)), "planar", planar)
    unloading = cfst.get_model(MODEL).replace(unloading=True)
    _compare("`member` with unloading", _run(members, unloading), "without", planar)
    _compare("`sine` with unloading", _run(sines, unloading), "without", plain)
    _compare("`sine` under `calibrated`", default, f"under `{MODEL}`", plain)
    deep = sines.assign(shape="rectangular", B=0.7 * sines["D"])[:1000]
    _compare("Unbraced rectangles, D = 1.4 B", _run(deep), "braced", _run(deep.assign(braced=True)))
    for name, table in _sections(sines).items():
        _compare(f"{name}, `calibrated`", _run(table, None), "plain tubes", default)
