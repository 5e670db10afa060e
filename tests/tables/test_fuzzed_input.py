"""Whatever a table, a curve or a path holds, it is read or refused: only a CfstError may come out.

Set CFST_FUZZ_SEEDS to a larger number for a longer run.
"""

import os
import random
from contextlib import suppress

import numpy as np
import pytest

import cfst
from cfst_fibre.fields import FIELDS
from cfst_fibre.specimens.paths import MOST_POINTS, turning_points

SEEDS = range(int(os.environ.get("CFST_FUZZ_SEEDS", "3")))
TRIALS = 100

CELLS = [
    *(
        "",
        " ",
        "-",
        "0",
        "-0",
        "1",
        "-1",
        "0.3",
        "50",
        "100",
        "101",
        "1,114",
        "1.114,5",
        "1e308",
        "1e999",
        "1e-320",
    ),
    *(
        "nan",
        "inf",
        "-inf",
        "n/a",
        "<NA>",
        "#REF!",
        "９",
        "²",
        "٣",
        "½",
        "1_0",
        "9" * 400,
        "1e" + "9" * 30,
        "(5)",
    ),
    *(
        "5 mm",
        "2 in",
        "3 ×D",
        "5%",
        "0x0",
        "200x5",
        "2×10⁵",
        "10^999",
        "0.01x3",
        "±1%",
        "1x99999999999",
        "1..2",
    ),
    *('"', '""', '"a', "\r", "\n", "\t", ";", "|", "\0", "{", "{0}", "\\", "(", "]", "µ", "\ufeff", 'sep="'),
    *("square", "beam", "cantilever", "fixed", "pinned-fixed", "500 kNm/deg", "cube 0", "0x0 cube", "major"),
    *("true", "Mean", "Peak", "Han 2001", "kN", "mm", "s", "ratio_H"),
]
HEADINGS = [
    *FIELDS,
    *(
        "H",
        "Le",
        "span",
        "D/t",
        "e/D",
        "L/B",
        "D×t×L",
        "D_units",
        "unit",
        "fcu",
        "fck",
        "Axis",
        "Type",
        "Year",
    ),
    *("M1 (kNm)", "M2 (kNm)", "Mexp", "Pexp", "P (kN)", "V (kN)", "n0", "n", "R", "E", "T", "β", "tf", "a"),
    *("fu (kN)", "e (-)", "r (in)", "ends (x)", "t (×D)", "D (×B)", "ends_units", "Side length", "Cube size"),
    *("Load", "Displacement (in)", "Strain", "Time", "drift", "curvature", "M", "试验力", "CH1 Load", "102"),
]
TABLES = [
    "id,D,t,fy,fc,L,e,Nexp\nA,200,5,350,40,900,0,2000\nB,150,4,300,30,2000,20,700",
    "Tests\nshape,B,H,t,r,fy,fcu,Pexp,M1 (kNm)\n-,mm,mm,mm,,MPa,MPa,kN,\nRHS,100,200,5,10,350,40,900,20",
    "setup,D,t,fy,fc,L,N_held,drifts,end_bottom\ncantilever,200,5,350,40,900,500,0.01x2,3000",
]
CURVES = [
    "strain,N\n0,0\n0.001,900\n0.002,1100\n0.004,1000",
    "Rig 2\nTime,Load,Displacement,101\ns,kN,in,ue\n0,0,0,0\n1,9,0.1,4\n"
    "Rig 2\nTime,Load,Displacement,101\ns,kN,in,ue\n2,12,0.2,8\n3,11,0.3,9",
    "Max load,Displacement\n50,2\ndrift,H\n0,0\n0.01,50\n-0.01,-48\n0,20",
]


def damaged_rows(rng, text):
    rows = [line.split(",") for line in text.split("\n")]
    for _ in range(rng.randint(1, 5)):
        row, kind = rng.choice(rows), rng.random()
        if kind < 0.35:
            row[rng.randrange(len(row))] = rng.choice(CELLS)
        elif kind < 0.5:
            row[rng.randrange(len(row))] = rng.choice(HEADINGS)
        elif kind < 0.85:
            heading, cell = rng.choice(HEADINGS), rng.choice(CELLS)
            for other in rows:
                is_data = any(cell[:1].isdigit() for cell in other[:3])
                other.append(rng.choice([cell, cell, rng.choice(CELLS)]) if is_data else heading)
        elif kind < 0.92:
            rows.insert(rng.randrange(len(rows) + 1), row[: rng.randint(1, len(row))])
        elif len(rows) > 1:
            rows.remove(row)
    return rows


def damaged_source(rng, text, path):
    rows = damaged_rows(rng, text)
    if rng.random() < 0.2:
        odd = [None, float("nan"), float("inf"), 10**400, True, b"\xff", [], [1, [2]], {}, 1j, 0.3, 5]
        cells = [[rng.choice(odd) if rng.random() < 0.1 else cell for cell in row] for row in rows[1:]]
        return [dict(zip(rows[0], row, strict=False)) for row in cells]
    delimiter = rng.choice(",,,;\t |")
    data = bytearray("\n".join(map(delimiter.join, rows)).encode(rng.choice(["utf-8"] * 5 + ["utf-16"])))
    if data and rng.random() < 0.15:
        data[rng.randrange(len(data))] = rng.randrange(256)
    path.write_bytes(data)
    return path


def options(rng, fields):
    found = {}
    if rng.random() < 0.2:
        found["columns"] = {rng.choice(fields): rng.choice(["", "1", "2", *HEADINGS, *CELLS])}
    if rng.random() < 0.2:
        found["units"] = rng.choice(["us", {rng.choice(fields): rng.choice(["in", "%", "kN", "×D", "?"])}])
    return found


@pytest.mark.parametrize("seed", SEEDS)
def test_tables(seed, tmp_path):
    rng, specimens = random.Random(seed), []
    for _ in range(TRIALS):
        source = damaged_source(rng, rng.choice(TABLES), tmp_path / "table.csv")
        with suppress(cfst.CfstError):
            rows = cfst.read_specimens(source, **options(rng, list(FIELDS)))
            specimens += [row for row in rows if isinstance(row, cfst.Specimen)]
    assert specimens
    assert all(0 < 2 * row.t < row.D < np.inf for row in specimens)


@pytest.mark.parametrize("seed", SEEDS)
def test_curves(seed, tmp_path):
    rng, curves = random.Random(seed), []
    for _ in range(TRIALS):
        source = damaged_source(rng, rng.choice(CURVES), tmp_path / "curve.csv")
        with suppress(cfst.CfstError):
            chosen = options(rng, ["N", "H", "M", "strain", "shortening", "drift"])
            curves.append(cfst.read_curve(source, lateral=rng.random() < 0.2, **chosen))
    assert curves
    assert all(len(curve.x) >= 2 and np.isfinite([curve.x, curve.N]).all() for curve in curves)


@pytest.mark.parametrize("seed", SEEDS)
def test_paths(seed):
    rng, paths = random.Random(seed), []
    tokens = [
        *CELLS,
        "0.01",
        "-0.02",
        "x",
        "x2",
        "x0",
        "x" + "0" * 20 + "7" * 12,
        "x" + "0" * 5000,
        "%",
        "e",
        ".",
    ]
    values = [
        0.01,
        -1,
        0,
        10**400,
        float("nan"),
        None,
        True,
        "0.01",
        [0.01],
        np.float32(1),
        np.array(0.01),
        b"1",
    ]
    for _ in range(TRIALS):
        text = rng.choice(["", " ", ","]).join(rng.choices(tokens, k=rng.randint(1, 3)))
        for given in (text, rng.choice(values), rng.choices(values, k=2)):
            with suppress(cfst.CfstError):
                paths.append(turning_points("strains", given))
            with suppress(cfst.CfstError):
                paths.append(cfst.cycles(given, rng.choice([1, 2, [1, 2], *values])))
    assert paths
    assert all(np.isfinite(path).all() and len(path) <= MOST_POINTS + 2 for path in paths)
