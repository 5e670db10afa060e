"""The figures of docs/how-to/sections.md and docs/theory/solvers.md."""

import runpy
from pathlib import Path

import cfst
from cfst.output.plots.canvas import new_figure, styled
from cfst_fibre.specimens.specimen import Specimen

_EXAMPLES = Path(__file__).parents[2] / "examples"


def _softening(path: Path) -> None:
    column = cfst.Specimen(shape="square", D=200, t=3, fy=300, fc=80, L=1600, e=20)
    ax, han = styled(), cfst.get_model("han")
    for label, model, solver in (
        ("sine", han, "sine"),
        ("member", han, "member"),
        ("member, with unloading", han.replace(unloading=True), "member"),
    ):
        result = cfst.simulate(column, model=model, solver=solver)
        ax.plot(result.um, result.N, label=label)
    ax.set(
        xlabel="Mid-height deflection $u_m$ (mm)", ylabel="Axial load N (kN)", xlim=(0, None), ylim=(0, None)
    )
    ax.legend(frameon=False)
    ax.figure.savefig(path, dpi=100)  # type: ignore[union-attr]


def generate(figures: Path, database: list[Specimen] | None) -> dict[str, str]:
    _softening(figures / "softening.png")
    section = runpy.run_path(str(_EXAMPLES / "reinforced_section.py"))["section"]
    figure = new_figure(12, 4.2)
    left, right = figure.subplots(1, 2)
    cfst.moment_curvature(section, N=1500, direction=30).fibres().plot(ax=left)
    cfst.biaxial_interaction(section).plot(ax=right)
    figure.savefig(figures / "polygon-section.png", dpi=100)
    return {}
