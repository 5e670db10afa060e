"""Tables of docs/theory/calibrated.md, and the README's figure."""

import textwrap
from collections.abc import Mapping
from pathlib import Path

import numpy as np

import cfst
from cfst.api.library import measured_tests
from cfst.output.plots.canvas import COLOURS, new_figure, styled
from cfst.reading.database import calibration_programmes
from cfst_common.arrays import AnyArray, Array
from cfst_fibre.models.scatter import CALIBRATED_2
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.codes import METHODS
from cfst_validation.fitting.calibration import REPEATED, Calibration, could_be_pinned, deal, programmes
from cfst_validation.fitting.calibration_1 import calibrate_1
from cfst_validation.fitting.calibration_2 import PRIORS, PULL, calibrate_2
from cfst_validation.scoring.curve_scores import CurveScores, CurveSet
from cfst_validation.scoring.predictors import predict
from cfst_validation.scoring.statistics import summarise
from docs.generate.markdown import markdown_table

_PUBLISHED = ("han", "han-2005", "liang", "sakino", "zhou+han")
# They span the kinds of test, and their mean gap is close to that of all the curves.
_SHOWN = {
    "he-2018_SC-81": "He et al. 2018",
    "sakino-2004_CC8-C-8": "Sakino et al. 2004",
    "xiong-2017_C18": "Xiong et al. 2017",
    "yu-2007_SZ5S4A1a": "Yu et al. 2007",
    "han-2005_SB4-1": "Han et al. 2005",
    "schneider-1998_R1": "Schneider 1998",
    "tan-2000_L1": "Tan & Pu 2000",
    "romero-2017_CFST2": "Romero et al. 2017",
}


def _overview(path: Path, curves: CurveSet) -> None:
    scores, figure = curves.score(cfst.get_model("calibrated-2")), new_figure(13, 6.2)
    ids = [test.specimen.id for test in curves.tests]
    for (name, source), ax in zip(_SHOWN.items(), figure.subplots(2, 4).flat, strict=True):
        i = ids.index(name)
        s, stub = curves.tests[i].specimen, curves.groups[i] == "stub"
        x = curves.samples.x[i] * (100 if stub else 1)
        styled(ax).plot(x, curves.samples.measured[i], color="0.15", label="measured (model-digitised)")
        ax.plot(
            x, scores.predicted[i], color=COLOURS[1], label="calibrated-2, which was fitted to these tests"
        )
        kind = f"{s.shape} {'stub' if stub else 'column'}"
        facts = f"D/t {max(s.D, s.B) / s.t:.0f}, $f_y$ {s.fy:.0f} MPa, $f_c$ {s.strengths.cylinder:.0f} MPa"
        ax.set_title(f"{source}, {kind}\n{facts}", fontsize=10)
        ax.text(0.97, 0.05, f"gap {scores.gap[i]:.0f} %", ha="right", transform=ax.transAxes)
        along = "Axial strain ε (%)" if stub else "Mid-height deflection $u_m$ (mm)"
        ax.set(xlabel=along, ylabel="Axial load N (kN)", xlim=(0, None), ylim=(0, None))
    figure.legend(*ax.get_legend_handles_labels(), frameon=False, ncols=2, loc="outside upper center")
    figure.savefig(path, dpi=100)


def _coefficients() -> str:
    values = cfst.get_model("calibrated-2").parameters

    def cell(name: str) -> str:
        return f"{values[name]:g} " + ("({:g} ± {:g})".format(*PRIORS[name]) if name in PRIORS else "(fixed)")

    rows = [
        (f"`{stem}`", cell(name), cell(f"{stem}_flat") if stem != name else "the same")
        for name in values
        if name not in ("fy_factor", "fc_factor", "bow_factor") and not name.endswith("_flat")
        for stem in [name.removesuffix("_round")]
    ]
    return markdown_table(("Coefficient", "Circles (prior)", "Rectangles (prior)"), rows)


def _error(fit: Calibration, predicted: Array, rows: AnyArray) -> str:
    return f"{summarise(fit.measured[rows], predicted[rows]).mape:.1f}"


def _accuracy(fit: Calibration, found: Mapping[str, tuple[Array, CurveScores]], columns: AnyArray) -> str:
    rows = [
        (
            name,
            *(f"{scores.figures()[measure]:.1f}" for measure in ("stub", "shape", "member")),
            *(_error(fit, peaks, own) for own in (columns, ~columns)),
        )
        for name, (peaks, scores) in found.items()
    ]
    header = ("Stub curves", "Stub shapes", "Member curves", "Column peaks", "Beam peaks")
    return markdown_table(("Model; errors in %", *header), rows)


def _groups(fit: Calibration) -> str:
    covered, rows = fit.covered(), []
    for group, own in fit.groups.items():
        s, (low, high) = summarise(fit.measured[own], fit.predicted[own]), CALIBRATED_2.ratios[group]
        figures = (
            f"{s.mape:.1f} %",
            f"{s.median:.3f}",
            f"{low:.2f}–{high:.2f}",
            f"{100 * covered[own].mean():.0f} %",
        )
        rows.append((" ".join(group), f"{s.n:,}", *figures))
    return markdown_table(("Group", "Tests", "Error", "Median", "90 % interval", "Coverage"), rows)


def _formulas(fit: Calibration, columns: AnyArray) -> str:
    stubs, rows = np.array([test.member_type == "stub" for test in fit.tests]), []
    for name, method in METHODS.items():
        rival = predict(fit.tests, method=name)
        own = (columns if "columns" in method.covers else stubs) & (rival.status == "ok")
        s = summarise(fit.measured[own], rival.predicted[own])
        rows.append(
            (f"`{name}`", f"{s.n:,}", f"{s.median:.2f}", f"{s.mape:.1f}", _error(fit, fit.predicted, own))
        )
    return markdown_table(("Formula", "Columns", "Its median", "Its error, %", "Ours, %"), rows)


def _floor(fit: Calibration, columns: AnyArray) -> str:
    names, ratio = programmes([test.source for test in fit.tests]), fit.measured / fit.predicted
    offsets = {name: np.median(ratio[(names == name) & columns]) for name in set(names[columns])}
    pinned = np.array([could_be_pinned(test) for test in fit.tests])
    centred = fit.predicted * [offsets.get(name, 1.0) for name in names]
    return (
        f"Without the {np.sum(~pinned)} tests that exceed their pinned Euler load, the error on columns is "
        f"{_error(fit, fit.predicted, columns & pinned)} %.\n"
        f"If each programme's own median ratio were known, it would be {_error(fit, centred, columns)} %."
    )


def _cross_validated(tests: list[Specimen], curves: CurveSet) -> dict[str, str]:
    def refit(seed: int = 0, pull: float = PULL, first: bool = False) -> tuple[Calibration, CurveScores]:
        fold, curve_fold = deal(tests, curves, 10, seed)
        fit = calibrate_1(tests, fold) if first else calibrate_2(tests, curves, fold, curve_fold, pull=pull)
        return fit, fit.curve_scores(curves, curve_fold)

    refits = {
        "**`calibrated-2`, cross-validated**": refit(),
        "the same, with other folds (`--seed 1`)": refit(seed=1),
        "the same, with priors a tenth as strong": refit(pull=PULL / 10),
        "`calibrated-1`, refitted on the first row's folds": refit(first=True),
    }
    found = {label: (fit.predicted, scores) for label, (fit, scores) in refits.items()}
    released = {"`calibrated-2` as released, in sample": "calibrated-2"} | {f"`{m}`": m for m in _PUBLISHED}
    for label, name in released.items():
        found[label] = predict(tests, model=name).predicted, curves.score(cfst.get_model(name))
    fit, columns = next(iter(refits.values()))[0], np.array([test.member_type != "beam" for test in tests])
    return {
        "calibrated-accuracy": _accuracy(fit, found, columns),
        "groups": _groups(fit),
        "rivals": _formulas(fit, columns),
        "floor": _floor(fit, columns),
    }


def generate(figures: Path, database: list[Specimen] | None) -> dict[str, str]:
    curves = CurveSet(measured_tests().tests)
    _overview(figures / "overview.png", curves)
    merged = "; ".join(" = ".join(names) for names in REPEATED)
    paragraphs = ("; ".join(calibration_programmes()) + ".", f"Counted as one: {merged}.")
    listed = "\n\n".join(textwrap.fill(text, 120, break_on_hyphens=False) for text in paragraphs)
    blocks = {"coefficients": _coefficients(), "programmes": listed}
    return blocks if database is None else blocks | _cross_validated(database, curves)
