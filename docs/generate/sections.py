"""The accuracy table of docs/theory/other-sections.md, and the fit behind it.

`python -m docs.generate.sections FOLDER` needs double-skin.csv, round-ended.csv and stainless.csv there.
"""

from collections.abc import Callable, Iterator, MutableMapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from unittest import mock

import click
import numpy as np
from scipy.optimize import minimize

import cfst
from cfst_common.arrays import Array
from cfst_fibre.specimens.batch import Batch
from cfst_materials.rules import other_shapes
from cfst_materials.steel import stainless
from cfst_solvers.settings import Settings
from cfst_solvers.setups.dispatch import solve
from docs.generate.markdown import fill_blocks, markdown_table

DOCS = Path(__file__).parent.parent
# Each fitted coefficient's home and bounds.
_COEFFICIENTS: dict[str, tuple[MutableMapping[str, Any], float, float]] = {
    "HOLLOW_LOSS": (vars(other_shapes), 0.0, 1.0),
    "CURVED_WALL_WEIGHT": (vars(other_shapes), 0.05, 4.0),
    "proof_flat": (stainless.COEFFICIENTS, 0.7, 1.3),
    "confined_round": (stainless.COEFFICIENTS, 0.0, 1.0),
}
# One of these two seems to repeat the other, so they are left out together.
_SAME_PROGRAMME = {"ref 42": "ref 12"}


def _ratios(tests: Batch, model: str = "calibrated") -> Array:
    return tests.N_test / solve(tests, cfst.get_model(model), Settings(curves=False)).cases["N_max"]


@contextmanager
def _trying(names: Sequence[str], values: Array) -> Iterator[None]:
    home = _COEFFICIENTS[names[0]][0]
    with mock.patch.dict(home, dict(zip(names, values.tolist(), strict=True))):
        yield


def _fitted(tests: Batch, names: Sequence[str]) -> Array:
    """Least absolute error in ln(measured/predicted), which a few implausible rows cannot move."""

    def error(values: Array) -> float:
        with _trying(names, values):
            return float(np.abs(np.log(_ratios(tests))).mean())

    bounds = [_COEFFICIENTS[name][1:] for name in names]
    return minimize(error, np.mean(bounds, axis=1), bounds=bounds, method="Powell", tol=1e-4).x


def _left_out(tests: Batch, names: Sequence[str]) -> Array:
    programmes = np.array([_SAME_PROGRAMME.get(source, source) for source in tests.source])
    ratios = np.empty(len(tests))
    for programme in set(programmes):
        own = programmes == programme
        with _trying(names, _fitted(tests[np.flatnonzero(~own)], names)):
            ratios[own] = _ratios(tests[np.flatnonzero(own)])
    return ratios


def _scores(ratios: Array) -> list[str]:
    assert np.isfinite(ratios).all()
    error, cov = np.abs(1 / ratios - 1).mean(), ratios.std(ddof=1) / ratios.mean()
    return [f"{np.median(ratios):.3f}", f"{100 * error:.1f} %", f"{cov:.3f}"]


@click.command()
@click.argument("folder", type=click.Path(exists=True, path_type=Path))
def main(folder: Path) -> None:
    def tests(rows: Any, wanted: Callable[[cfst.Specimen], bool] = lambda _: True) -> Batch:
        return Batch.of([s for s in rows if wanted(s)])

    steels = cfst.read_specimens(folder / "stainless.csv")
    sets = {
        "Double-skin": (tests(cfst.read_specimens(folder / "double-skin.csv")), ["HOLLOW_LOSS"]),
        "Round-ended": (tests(cfst.read_specimens(folder / "round-ended.csv")), ["CURVED_WALL_WEIGHT"]),
        "Stainless, circular": (
            tests(steels, lambda s: s.shape == "circular"),
            ["confined_round"],
        ),
        "Stainless, rectangular": (
            tests(steels, lambda s: s.shape != "circular"),
            ["proof_flat"],
        ),
        "Double tubes": (tests(cfst.measured_tests().specimens, lambda s: s.shape == "double-tube"), []),
    }
    rows = []
    for name, (batch, names) in sets.items():
        ratios, basis = _ratios(batch), "in sample" if names else "nothing fitted"
        if names:
            click.echo(f"{name}: {dict(zip(names, _fitted(batch, names).round(3).tolist(), strict=True))}")
            click.echo(f"  as released, in sample: {', '.join(_scores(ratios))}")
        if names and batch.has("source"):
            ratios, basis = _left_out(batch, names), "programmes left out"
        rows.append(
            [name, str(len(batch)), basis, *_scores(ratios), ", ".join(_scores(_ratios(batch, "han")))]
        )
    header = ["Set", "Tests", "Basis", "Median", "Error", "COV", "`han`: median, error, COV"]
    for page in DOCS.rglob("*.md"):
        fill_blocks(page, {"sections-accuracy": markdown_table(header, rows)})


if __name__ == "__main__":
    main()
