"""Tables of docs/theory/validation.md."""

from pathlib import Path

import numpy as np

import cfst
from cfst.output.plots.canvas import COLOURS, finish, styled
from cfst.output.plots.labels import axis_label
from cfst.output.plots.validation import panel_axes
from cfst_common.arrays import Array
from cfst_fibre.specimens.specimen import Specimen
from docs.generate.markdown import markdown_table

COMPARED = ("calibrated", "han", "zhou", "liang", "sakino")
_SILVA = Path(__file__).parents[2] / "examples" / "silva-2016"
_TEST_DATA = Path(__file__).parents[2] / "tests" / "data"


def tests_with(column: str) -> list[Specimen]:
    """The bundled tests for which a paper prints this column."""
    return [s for s in cfst.paper_tests() if isinstance(s, Specimen) and s.extra.get(column)]


def printed(tests: list[Specimen], column: str) -> Array:
    return np.array([float(s.extra[column].lstrip(">")) for s in tests])


def _span(values: Array, digits: int = 2) -> str:
    return f"{values.min():.{digits}f} to {values.max():.{digits}f}"


def _references() -> str:
    tests, rows = tests_with("N_reference"), []
    members = [s for s in cfst.read_specimens(_TEST_DATA / "opensees-members.csv") if isinstance(s, Specimen)]
    for name, chosen, model, solver in (
        ("Han's stubs", [s for s in tests if s.shape == "square" and s.is_stub], "han", "stub"),
        ("Han's members", [s for s in tests if not s.is_stub], "han", "sine"),
        ("Zhou's stubs", [s for s in tests if s.shape == "circular"], "zhou", "stub"),
        ("OpenSeesPy, 32 corotational elements", members, "han", "member"),
    ):
        gap = cfst.run(chosen, model=model, solver=solver).N_max / printed(chosen, "N_reference") - 1
        rows.append((name, len(chosen), f"`{model}`", f"`{solver}`", f"{100 * np.abs(gap).max():.2f} %"))
    return markdown_table(("Reference", "Cases", "Model", "Solver", "Largest difference"), rows)


def _papers() -> str:
    han, zhou, rows = tests_with("paper_N_fibre"), tests_with("paper_ratio_fibre"), []
    for name, tests, model, column in (
        ("Han's 20 stubs", [s for s in han if s.is_stub], "han", "paper_N_fibre"),
        ("Han's 29 members", [s for s in han if not s.is_stub], "han", "paper_N_fibre"),
        ("Zhou's 15 stubs", zhou, "liang", "paper_ratio_liang"),
        ("Zhou's 15 stubs", zhou, "zhou", "paper_ratio_fibre"),
    ):
        results = cfst.run(tests, model=model)
        ours = results.N_max / results.N_test
        theirs = printed(tests, column) / (results.N_test if column == "paper_N_fibre" else 1)
        rows.append((name, f"`{model}`", f"{ours.mean():.3f}", f"{theirs.mean():.3f}", _span(ours / theirs)))
    return markdown_table(("Tests", "Model", "Our mean", "Paper's mean", "Ours/paper's, row by row"), rows)


def _solved(database: list[Specimen]) -> str:
    rows = []
    for model in COMPARED:
        results = cfst.run(database, model=model)
        counts = [(results.status == status).sum() for status in ("ok", "not_covered")]
        warned = np.count_nonzero(results.warnings[results.status == "ok"])
        rows.append((f"`{model}`", f"{counts[0]:,}", counts[1], len(results) - sum(counts), f"{warned:,}"))
    return markdown_table(("Model", "Solved", "Shape not covered", "Failed", "With a warning"), rows)


def _sine_gap(database: list[Specimen]) -> str:
    equal = [s for s in database if s.member_type in ("column", "beam-column") and s.e_bottom in (None, s.e)]
    eccentricity, rows = np.array([s.e_max / s.D for s in equal]), []
    bands = {
        "0": eccentricity == 0,
        "to 0.3": (eccentricity > 0) & (eccentricity <= 0.3),
        "over 0.3": eccentricity > 0.3,
    }
    for model in ("calibrated", "han", "liang"):
        sine, member = (
            cfst.run(equal, model=model, solver=name, curves=False).N_max for name in ("sine", "member")
        )
        gap = 100 * (sine / member - 1)
        rows.append(
            (
                f"`{model}`",
                *(f"{np.median(gap[band]):+.1f} ({_span(gap[band], 1)})" for band in bands.values()),
            )
        )
    return markdown_table(
        ("Model", *(f"e/D {name}: {band.sum()} columns" for name, band in bands.items())), rows
    )


def _stations(database: list[Specimen]) -> str:
    members = [s for s in database if s.member_type in ("column", "beam-column")]
    usual, doubled = (cfst.run(members, solver="member", stations=n, curves=False).N_max for n in (17, 33))
    change = 100 * np.abs(doubled / usual - 1).max()
    return f"From 17 to 33 stations, none of the {len(members):,} members moves by over {change:.3f} %."


def _deflections(database: list[Specimen]) -> str:
    tests, rows = [s for s in database if s.um_test is not None], []
    measured = np.abs([s.um_test or 0.0 for s in tests])
    eccentric = np.array([not s.concentric for s in tests])
    for model in COMPARED:
        for solver in ("auto", "member"):
            ratio = measured / np.abs(cfst.run(tests, model=model, solver=solver, curves=False).um_peak)
            cells = []
            for own in (ratio[group & ~np.isnan(ratio)] for group in (eccentric, ~eccentric)):
                low, median, high = np.percentile(own, (25, 50, 75))
                cells.append(f"{median:.2f} ({low:.2f}–{high:.2f}), {len(own)}")
            rows.append((f"`{model}`", f"`{solver}`", *cells))
    return markdown_table(
        ("Model", "Solver", f"{eccentric.sum()} eccentric", f"{(~eccentric).sum()} concentric"), rows
    )


def _cantilevers(figure: Path) -> str:
    """Silva's force is probably base moment over height, so it is set beside both readings."""
    tests, rows = cfst.measured_tests(_SILVA), []
    axes = panel_axes(len(tests), 4, (3.1, 2.6))
    for test, ax in zip(tests, map(styled, axes), strict=True):
        specimen, drift, force = test.specimen, test.curve.x, test.curve.N
        assert specimen.L is not None
        result = cfst.simulate(specimen.replace(drifts=(drift[-1],)))
        readings = {"transverse load $H$": result.H, "base moment over height": 1000 * result.M / specimen.L}
        ratios = [f"{force.max() / loads.max():.2f}" for loads in readings.values()]
        rows.append((specimen.id, f"{specimen.N_held:g}", f"{force.max():.1f}", *ratios))
        for (label, loads), dashes, colour in zip(readings.items(), ("--", "-"), COLOURS[1::-1], strict=True):
            ax.plot(result.displacement / specimen.L, loads, dashes, color=colour, label=f"predicted {label}")
        ax.plot(drift, force, ".-", color="black", linewidth=1, markersize=3, label="measured")
        ax.set(xlabel=axis_label("drift"), ylabel="Force (kN)", xlim=0, ylim=0)
        ax.set_title(specimen.id, fontsize=9)
    drawn = finish(axes[0])
    drawn.legend(handles=axes[0].get_lines(), loc="outside upper center", ncols=3, frameon=False)
    finish(drawn, figure)
    header = ("Specimen", "Axial load (kN)", "Measured peak (kN)", "Over predicted H", "Over predicted M/L")
    return markdown_table(header, rows)


def _beams(figure: Path) -> str:
    beams, rows = [test for test in cfst.measured_tests() if test.specimen.setup == "beam"], []
    scores = cfst.validate(
        [test.specimen for test in beams],
        model=cfst.get_model(),
        curves={t.specimen.id: t.curve for t in beams},
    )
    for test, score in zip(beams, scores.curve_scores(), strict=True):
        ratio = 1 / (1 + score["peak_error"] / 100)
        rows.append((test.specimen.id, f"{test.curve.N.max():.1f}", f"{ratio:.2f}", f"{score['gap']:.1f}"))
    scores.plot("curves", ids=[test.specimen.id for test in beams], path=figure)
    return markdown_table(("Specimen", "Measured peak (kN·m)", "Over predicted", "Gap (% of the peak)"), rows)


def generate(figures: Path, database: list[Specimen] | None) -> dict[str, str]:
    blocks = {"references": _references(), "papers": _papers()}
    blocks["silva"] = _cantilevers(figures / "silva-cantilevers.png")
    blocks["wang"] = _beams(figures / "wang-beams.png")
    if database is not None:
        blocks["solved"] = _solved(database)
        blocks["sine-gap"] = _sine_gap(database)
        blocks["stations"] = _stations(database)
        blocks["deflections"] = _deflections(database)
    return blocks
