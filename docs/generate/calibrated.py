"""Tables of docs/calibrated.md."""

import textwrap
from pathlib import Path

import numpy as np

import cfst
from cfst.tables.database import calibration_programmes
from docs.generate.markdown import markdown_table
from docs.generate.validation import COMPARED, printed, tests_with
from fibre.scatter import CALIBRATED_1
from fibre.specimen import Specimen
from materials.arrays import AnyArray, Array
from validation.calibration import PRIORS, Calibration, calibrate, could_be_pinned
from validation.codes import METHODS
from validation.predictors import predict
from validation.statistics import summarise

_CURVE_ERRORS = ("N_max", "deformation_peak", "stiffness", "energy", "curve")


def _coefficients() -> str:
    model = cfst.get_model("calibrated-1")
    rows = [
        (
            f"`{name}`",
            f"{value:g}",
            "{:g}–{:g}".format(*model.bounds[name]),
            f"{PRIORS[name]:g}" if name in PRIORS else "not fitted",
        )
        for name, value in model.parameters.items()
        if name not in ("fy_factor", "fc_factor", "bow_factor")
    ]
    return markdown_table(("Coefficient", "Value", "Bounds", "Start of the fit"), rows)


def _stub_curves() -> str:
    han, zhou, rows = tests_with("paper_DI_test"), tests_with("paper_N_at_3000_microstrain"), []
    index, is_bound = printed(han, "paper_DI_test"), np.array([">" in s.extra["paper_DI_test"] for s in han])
    for model in COMPARED:
        curves = cfst.run(zhou, model=model)
        load = printed(zhou, "paper_N_at_3000_microstrain") / [
            np.interp(0.003, r.strain, r.N) for r in curves
        ]
        peak = printed(zhou, "paper_shortening_at_peak") / curves.shortening_peak
        cells = ["–", "–"]
        if model != "zhou":
            # A curve that never falls to 85 % has no bound on its ductility.
            ours = np.nan_to_num(cfst.run(han, model=model, max_strain=0.2).ductility, nan=np.inf)
            ratio = (index / ours)[~is_bound]
            middle = f"{np.median(ratio):.2f}" if np.median(ratio) else "most never fall to 85 %"
            cells = [
                f"{middle}; {np.sum((ratio > 0.5) & (ratio < 2))} of {len(ratio)}",
                f"{np.sum(ours[is_bound] > index[is_bound])} of {is_bound.sum()}",
            ]
        rows.append((f"`{model}`", *cells, f"{np.median(load):.2f}", f"{np.median(peak):.1f}"))
    header = (
        "Han's ductility; within a factor of 2",
        "Han's lower bounds met",
        "Zhou's load at 3,000 µε",
        "Zhou's shortening at the peak",
    )
    return markdown_table(("Model", *header), rows)


def measured_curve(path: Path) -> str:
    stub = Specimen(id="L1_8_0", shape="circular", D=108, t=8, fy=351, Es=176_500, fc=96.1)
    errors = cfst.compare(path, stub, model=COMPARED, columns={"N": "stress"}).errors
    rows = [
        (f"`{model}`", *(f"{own[name]:{'' if name == 'curve' else '+'}.1f}" for name in _CURVE_ERRORS))
        for model, own in errors.items()
    ]
    return markdown_table(
        ("Model", "Peak load", "Strain at peak", "Stiffness", "Energy", "Whole curve (RMS)"), rows
    )


def _groups(fit: Calibration, columns: AnyArray) -> str:
    covered, rows = fit.covered(), []
    for group, own in {("all", "columns"): columns, **fit.groups()}.items():
        s = summarise(fit.measured[own], fit.predicted[own])
        interval = "{:.2f}–{:.2f}".format(*CALIBRATED_1.ratios[group]) if group in CALIBRATED_1.ratios else ""
        rows.append(
            (
                " ".join(group),
                f"{s.n:,}",
                f"{s.mape:.1f} %",
                f"{s.median:.3f}",
                f"{s.cov:.2f}",
                interval,
                f"{100 * covered[own].mean():.0f} %",
            )
        )
    return markdown_table(("Group", "Tests", "Error", "Median", "COV", "90 % interval", "Coverage"), rows)


def _rivals(fit: Calibration, columns: AnyArray) -> str:
    rivals = {f"`{name}`": predict(fit.tests, model=name) for name in ("zhou+han", *COMPARED[1:])}
    rivals |= {f"formula `{name}`": predict(fit.tests, method=name) for name in METHODS}
    stubs, rows = np.array([test.member_type == "stub" for test in fit.tests]), []
    for name, rival in rivals.items():
        method = METHODS.get(name.removeprefix("formula ").strip("`")) if name.startswith("formula") else None
        in_scope = columns if method is None or "columns" in method.covers else stubs
        cells: list[str] = []
        for own in (in_scope & (rival.status == "ok"), ~columns & (rival.status == "ok")):
            theirs, ours = (
                summarise(fit.measured[own], values[own]) for values in (rival.predicted, fit.predicted)
            )
            cells += (
                [f"{theirs.n:,}", f"{theirs.mape:.1f} ({theirs.median:.2f})", f"{ours.mape:.1f}"]
                if theirs.n
                else ["–"] * 3
            )
        rows.append((name, *cells))
    return markdown_table(
        ("Rival", "Columns", "Its error (median)", "Ours", "Beams", "Its error (median)", "Ours"), rows
    )


def _floor(fit: Calibration, columns: AnyArray) -> str:
    def error(predicted: Array, rows: AnyArray = columns) -> str:
        return f"{summarise(fit.measured[rows], predicted[rows]).mape:.1f} %"

    sources, ratio = np.array([test.source for test in fit.tests]), fit.measured / fit.predicted
    offsets = {source: np.median(ratio[(sources == source) & columns]) for source in set(sources[columns])}
    pinned = np.array([could_be_pinned(test) for test in fit.tests])
    suspect = np.isin(sources, ("Salani & Sims 1964", "Knowles & Park 1969"))
    return markdown_table(
        ("Error over the columns", ""),
        [
            ("Cross-validated", error(fit.predicted)),
            (
                "In sample, with the released coefficients",
                error(predict(fit.tests, model="calibrated-1").predicted),
            ),
            (
                f"Cross-validated, without the {np.sum(~pinned)} tests that exceed their pinned Euler load",
                error(fit.predicted, columns & pinned),
            ),
            (
                f"Cross-validated, without the {suspect.sum()} tests of Salani & Sims and of Knowles & Park",
                error(fit.predicted, columns & ~suspect),
            ),
            (
                "If each programme's own median ratio were known",
                error(fit.predicted * [offsets.get(s, 1.0) for s in sources]),
            ),
        ],
    )


def generate(figures: Path, database: list[Specimen] | None) -> dict[str, str]:
    programmes = textwrap.fill("; ".join(calibration_programmes()) + ".", 120, break_on_hyphens=False)
    blocks = {"coefficients": _coefficients(), "stub-curves": _stub_curves(), "programmes": programmes}
    if database is not None:
        fit = calibrate(database)
        columns = np.array([test.member_type != "beam" for test in database])
        blocks |= {
            "groups": _groups(fit, columns),
            "rivals": _rivals(fit, columns),
            "floor": _floor(fit, columns),
        }
    return blocks
