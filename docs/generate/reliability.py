"""Tables and the figure of docs/theory/reliability.md."""

from pathlib import Path

import cfst
from cfst_fibre.specimens.specimen import Specimen
from docs.generate.markdown import markdown_table

# Kang et al. 2015, Tables 3–4: n, b, Vr, φ, φc, β with those factors, β with 0.9 and 0.6.
_KANG = {
    "rectangular stubs": (445, 1.06, 0.14, 0.82, 0.77, 3.06, 3.43),
    "rectangular columns": (234, 1.10, 0.16, 0.82, 0.76, 3.02, 3.44),
    "circular stubs": (484, 1.03, 0.15, 0.78, 0.73, 2.97, 3.49),
    "circular columns": (420, 1.11, 0.16, 0.83, 0.77, 3.00, 3.36),
}


def _two_ways() -> str:
    rows = []
    for kind, name in (("method", "as5100"), ("method", "ec4"), ("model", "zhou+han")):
        moments, drawn = (
            cfst.reliability(**{kind: name}, vrt=way).groups for way in ("moments", "monte-carlo")
        )
        pairs = {group: f"{moments[group].V_rt:.4f}, {drawn[group].V_rt:.4f}" for group in moments}
        rows.append((f"`--{kind} {name}`", pairs))
    groups = list(rows[-1][1])
    return markdown_table(
        ("Predictor", *groups), [(name, *(pairs.get(g, "–") for g in groups)) for name, pairs in rows]
    )


def _cells(n: float, *values: float) -> tuple[object, ...]:
    return n, *(f"{value:.2f}" for value in values)


def _as5100(tests: list[Specimen]) -> dict[str, tuple[object, ...]]:
    current = cfst.reliability(tests, method="as5100", factored=True).groups
    return {
        name: _cells(g.n, g.b, g.V_r, g.phi, g.phi_c, g.beta, current[name].beta)
        for name, g in cfst.reliability(tests, method="as5100").groups.items()
    }


def _beside_kang(database: list[Specimen], figures: Path) -> str:
    concentric = [s for s in database if s.member_type in ("stub", "column")]
    cfst.reliability(concentric, method="as5100").plot().savefig(figures / "capacity-factors.png", dpi=110)
    ours, rows = _as5100(concentric), []
    for name, printed in _KANG.items():
        rows += [(name, "ours", *ours[name]), ("", "Kang", *_cells(*printed))]
    screened = _as5100([s for s in concentric if not s.source.startswith("Salani & Sims")])
    rows.append(("", "ours, without Salani & Sims", *screened["circular columns"]))
    header = ("Members", "", "Tests", "b", "Vr", "φ", "φc", "β with these", "β with 0.9 and 0.6")
    return markdown_table(header, rows)


def generate(figures: Path, database: list[Specimen] | None) -> dict[str, str]:
    blocks = {"reliability-vrt": _two_ways()}
    return blocks if database is None else blocks | {"reliability-kang": _beside_kang(database, figures)}
