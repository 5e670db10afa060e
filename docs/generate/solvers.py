"""The figures of README.md and docs/solving.md."""

import runpy
from pathlib import Path

import cfst
from cfst.plots.canvas import new_figure, styled
from fibre.specimen import Specimen

_EXAMPLES = Path(__file__).parents[2] / "examples"


def _overview(path: Path) -> None:
    figure = new_figure(13, 3.7)
    stub_ax, column_ax, mesh_ax = figure.subplots(1, 3, width_ratios=(1, 1, 1.25))
    stub = cfst.Specimen(shape="circular", D=140, t=4, fy=355, fc=40, L=420)
    result = cfst.simulate(stub)
    for name, label, style in (
        ("N", "total", "-"),
        ("N_steel", "steel", "--"),
        ("N_concrete", "concrete", ":"),
    ):
        styled(stub_ax).plot(100 * result.strain, result.curve[name], style, label=label)
    stub_ax.set(title="A 140 × 4 stub", xlabel="Axial strain ε (%)")
    for e in (0, 10, 20, 50):
        result = cfst.simulate(stub.replace(L=2000, e=e))
        styled(column_ax).plot(result.um, result.N, label=f"e = {e} mm")
    column_ax.set(title="The same tube, 2 m long", xlabel="Mid-height deflection $u_m$ (mm)")
    for ax in (stub_ax, column_ax):
        ax.set(ylabel="Axial load N (kN)", xlim=(0, None), ylim=(0, None))
        ax.legend(frameon=False)
    result.fibres().plot(ax=mesh_ax)
    mesh_ax.set_title("Fibres at the peak, e = 50 mm")
    figure.savefig(path, dpi=100)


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
    _overview(figures / "overview.png")
    _softening(figures / "softening.png")
    section = runpy.run_path(str(_EXAMPLES / "reinforced_section.py"))["section"]
    figure = new_figure(12, 4.2)
    left, right = figure.subplots(1, 2)
    cfst.moment_curvature(section, N=1500, angle=30).fibres().plot(ax=left)
    cfst.biaxial_interaction(section).plot(ax=right)
    figure.savefig(figures / "polygon-section.png", dpi=100)
    return {}
