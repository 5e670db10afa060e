"""Tables and figures of the design formulas."""

from pathlib import Path

import numpy as np

import cfst
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.codes import METHODS
from docs.generate.markdown import markdown_table

_STRENGTH_CLASSES = {
    "fy < 450, fc ≥ 60": (False, True),
    "fy ≥ 450, fc < 60": (True, False),
    "fy ≥ 450, fc ≥ 60": (True, True),
}
# Aslani et al. 2015, Tables 5–7: mean and standard deviation of measured/predicted in those classes.
# For its own slender-column formulas the paper gives one pair for all three.
_ASLANI = {
    ("rectangular", "stub"): {
        "gjb4142": ((1.20, 0.41), (0.71, 0.17), (0.89, 0.24)),
        "dbj13-51": ((1.28, 0.44), (0.94, 0.14), (0.89, 0.23)),
        "ec4": ((1.07, 0.21), (1.05, 0.17), (0.94, 0.25)),
        "aci": ((1.07, 0.21), (1.05, 0.17), (0.94, 0.25)),
        "aslani": ((1.00, 0.12), (0.99, 0.15), (1.03, 0.16)),
    },
    ("circular", "stub"): {
        "cecs28": ((0.90, 0.13), (0.85, 0.15), (0.81, 0.04)),
        "aci": ((1.11, 0.15), (1.12, 0.16), (1.10, 0.16)),
        "aslani": ((1.05, 0.22), (1.03, 0.18), (1.04, 0.19)),
    },
    ("rectangular", "column"): {
        "aij": ((0.82, 0.24), (0.94, 0.16), (0.88, 0.26)),
        "as5100": ((0.94, 0.18), (0.93, 0.14), (0.91, 0.18)),
        "aisc-360-05": ((0.83, 0.25), (0.89, 0.17), (0.87, 0.21)),
        "aslani": ((0.97, 0.14),) * 3,
    },
    ("circular", "column"): {
        "aij": ((1.07, 0.18), (0.94, 0.13), (1.07, 0.04)),
        "ec4": ((0.96, 0.16), (0.93, 0.17), (0.96, 0.13)),
        "as5100": ((0.93, 0.16), (0.91, 0.17), (0.93, 0.13)),
        "aisc-360-05": ((1.05, 0.17), (1.12, 0.16), (1.11, 0.16)),
        "aslani": ((0.99, 0.14),) * 3,
    },
}
_ZHOU_COLUMNS = {"ec4": "ec4", "aij": "aij", "aisc-360-10": "aisc", "liang": "liang"}
# Han, Zhao & Tao 2001, Tables 3–4, its own tests: mean and COV of predicted/measured.
_HAN = {"stubs": (0.997, 0.047), "members": (0.943, 0.072)}


def _from(source: str) -> list[Specimen]:
    return [s for s in cfst.paper_tests() if isinstance(s, Specimen) and s.source == source]


def _predicted_over_measured(tests: list[Specimen], method: str) -> np.ndarray:
    return cfst.capacity(tests, method=method).N_max / np.array([s.N_test for s in tests])


def _methods() -> str:
    rows = [(f"`{m.name}`", m.source, m.covers, m.range, m.factors or "–") for m in METHODS.values()]
    return markdown_table(("Method", "Source", "Covers", "Flagged outside", "Own factors"), rows)


def _checks() -> str:
    return markdown_table(
        ("Method", "Checked against"), [(f"`{m.name}`", m.checked) for m in METHODS.values()]
    )


def _dundu() -> str:
    tests, rows = _from("Dundu 2016"), []
    for method in ("sans", "ec4"):
        printed = np.array([float(s.extra[f"paper_N_{method}"]) for s in tests])
        change = 100 * (cfst.capacity(tests, method=method).N_max / printed - 1)
        near = np.abs(change) <= 0.3
        others = [
            f"{s.D:g} × {s.t:g}: {d:+.1f} %" for s, d, ok in zip(tests, change, near, strict=True) if not ok
        ]
        rows.append(
            (
                f"`{method}`",
                f"{near.sum()} of {len(tests)}",
                f"{np.abs(change[near]).max():.2f} %",
                "; ".join(others),
            )
        )
    return markdown_table(("Method", "Rows within 0.3 %", "Largest of those", "The others (B × t)"), rows)


def _zhou() -> str:
    tests, rows = _from("Zhou et al. 2018"), []
    for method, column in _ZHOU_COLUMNS.items():
        printed = np.array([float(s.extra[f"paper_ratio_{column}"]) for s in tests])
        ours = _predicted_over_measured(tests, method)
        spread = f"{(ours - printed).min():+.3f} to {(ours - printed).max():+.3f}"
        rows.append((f"`{method}`", f"{ours.mean():.2f}", f"{printed.mean():.2f}", spread))
    return markdown_table(("Method", "Our mean", "Paper's mean", "Ours − paper's, row by row"), rows)


def _han() -> str:
    rows = []
    for kind, (mean, cov) in _HAN.items():
        tests = [s for s in _from("Han et al. 2001") if s.is_stub == (kind == "stubs")]
        ours = _predicted_over_measured(tests, "han")
        rows.append(
            (f"{len(tests)} {kind}", f"{ours.mean():.3f}", f"{ours.std(ddof=1) / ours.mean():.3f}", mean, cov)
        )
    return markdown_table(("Tests", "Our mean", "Our COV", "Paper's mean", "Paper's COV"), rows)


def _aslani(database: list[Specimen]) -> str:
    rows = []
    for (family, member_type), methods in _ASLANI.items():
        members = [s for s in database if (s.family, s.member_type) == (family, member_type)]
        for method, printed in methods.items():
            row = [f"{family} {member_type}s", f"`{method}`"]
            for high, (mean, deviation) in zip(_STRENGTH_CLASSES.values(), printed, strict=True):
                tests = [s for s in members if (s.fy >= 450, s.strengths.cylinder >= 60) == high]
                ratio = 1 / _predicted_over_measured(tests, method)
                found = ratio[np.isfinite(ratio)]
                count = len(tests) if len(found) == len(tests) else f"{len(found)} of {len(tests)}"
                ours = f"{found.mean():.2f} ± {found.std(ddof=1):.2f}" if len(found) > 1 else "–"
                row += [f"{ours} ({count})", f"{mean:.2f} ± {deviation:.2f}"]
            rows.append(row)
    headings = [heading for name in _STRENGTH_CLASSES for heading in (name, "Paper")]
    return markdown_table(("Members", "Method", *headings), rows)


def _draw(figures: Path) -> None:
    tube = cfst.Specimen(shape="square", D=120, t=3.84, fy=330, fc=28, L=2600, forming="cold-formed")
    shared = {"model": "han", "tests": cfst.paper_tests()}
    for name, diagram in {
        "column-curves": cfst.column_curves(tube, method=["ec4", "aisc-360-22", "aij", "dundu"], **shared),
        "interaction-diagram": cfst.interaction_diagram(tube, method=["ec4", "aisc-360-22", "han"], **shared),
    }.items():
        diagram.plot().savefig(figures / f"{name}.png", dpi=110)


def generate(figures: Path, database: list[Specimen] | None) -> dict[str, str]:
    _draw(figures)
    blocks = {
        "design-methods": _methods(),
        "design-checks": _checks(),
        "design-dundu": _dundu(),
        "design-zhou": _zhou(),
        "design-han": _han(),
    }
    return blocks if database is None else blocks | {"design-aslani": _aslani(database)}
