"""A column of numbers that may change the member is read rightly, refused, or warned of on its rows."""

import math
import pickle
import random
from pathlib import Path

import pandas as pd
import pytest

import cfst
from cfst.reading.specimens import read_specimens, stream_specimens
from cfst_common.errors import InputError

DATA = Path(__file__).parent / "data"
TUBE = {"D": 200, "t": 5, "fy": 350, "fc": 40, "L": 1200}
COLUMN = TUBE | {"Nexp": 1250}
CANTILEVER = TUBE | {"setup": "cantilever"}
KIP_FOOT = 1.3558179  # kN·m


def codes(row):
    return [caution.code for caution in row._cautions]


@pytest.mark.parametrize("name", ["end-moments-ignored.csv", "load-beside-moment.csv"])
def test_a_moment_beside_the_load_is_an_eccentricity(name):
    results = cfst.run(DATA / name, model="calibrated-2")
    stated = cfst.run(TUBE | {"e": [50_000 / 1300, 78_000 / 800]}, model="calibrated-2")
    assert results.N_max == pytest.approx([1617, 888], abs=1)
    assert results.N_max == pytest.approx(stated.N_max)
    assert results.warning_codes.tolist() == ["input_assumed"] * 2
    assert cfst.validate(DATA / name, method="ec4").statistics()[0]["n"] == 2


@pytest.mark.parametrize(
    ("cells", "e", "e_bottom"),
    [
        ({"M (kN·m)": 50}, 40, None),
        ({"弯矩/kN·m": 50}, 40, None),
        ({"End moment (kip-ft)": 50 / KIP_FOOT}, 40, None),
        ({"Mtop (kNm)": 50, "Mbot (kNm)": -25}, 40, -20),
        ({"M1 (kNm)": 0, "M2 (kNm)": 25}, 0, 20),
        ({"M1": 5e7, "M1_units": "N-mm", "M2": 25, "M2_units": "kN-m"}, 40, 20),
    ],
)
def test_moments_in_other_words(cells, e, e_bottom):
    (row,) = read_specimens(COLUMN | cells)
    assert (row.e, row.e_bottom, codes(row)) == (pytest.approx(e), pytest.approx(e_bottom), ["input_assumed"])


def test_a_stated_eccentricity_stands():
    stated, blank, beam = read_specimens(
        TUBE | {"Nexp": [1250, 1250, None], "Mexp": 50, "e": [30, None, None]}
    )
    assert (stated.e, blank.e, beam.e) == (30, 40, 0)
    assert (codes(stated), codes(beam)) == ([], [])


@pytest.mark.parametrize(
    ("base", "cells", "field", "value"),
    [
        (COLUMN, {"Eccentricity e/D": 0.1}, "e", 20),
        (COLUMN, {"Eccentricity ratio (e/D)": 0.1}, "e", 20),
        (COLUMN, {"偏心率 e/D": 0.1}, "e", 20),
        (COLUMN, {"Exzentrizität (cm)": 2}, "e", 20),
        (COLUMN, {"Knicklänge (m)": 0.6}, "K", 0.5),
        (COLUMN, {"Le/L": 0.5}, "K", 0.5),
        (COLUMN, {"ends (kNm/deg)": math.pi}, "end_top", 180),
        (COLUMN, {"end_top": 100, "end_top_units": "kip-ft/rad"}, "end_top", 100 * KIP_FOOT),
        (TUBE | {"L": None}, {"Length L/D": 3}, "L", 600),
        (CANTILEVER, {"n0": 0.3}, "axial_ratio", 0.3),
        (CANTILEVER, {"n_t": 0.3}, "axial_ratio", 0.3),
        (CANTILEVER, {"n0 (%)": 30}, "axial_ratio", 0.3),
        (CANTILEVER, {"n0": 500}, "N_held", 500),
        (CANTILEVER, {"P (kN)": 500, "V (kN)": 70}, "N_held", 500),
        (CANTILEVER, {"P": 500, "V": 70}, "H_test", 70),
        (TUBE, {"P (kN)": 500, "V (kN)": 70}, "N_held", 500),
        (TUBE | {"B": 200}, {"r": 15}, "r", 15),
        (TUBE | {"B": 200}, {"r (mm)": 50}, "r", 50),
    ],
)
def test_read_rightly(base, cells, field, value):
    assert getattr(read_specimens(base | cells)[0], field) == pytest.approx(value)


def test_a_ratio_under_its_words_in_a_header_of_two_rows(read):
    (row,) = read(
        "Diameter,Thickness,Yield stress,Concrete strength,Eccentricity\nD,t,fy,fc,e/D\n200,5,350,40,0.1\n"
    )
    assert row.e == 20


def test_a_spring_follows_the_decimal_mark(read):
    assert read("D;t;fy;fc;L;end_top\n200;4,5;350;40,5;900;1.500\n")[0].end_top == 1500


@pytest.mark.parametrize(
    ("cells", "fix"),
    [
        ({"fu (kN)": 450}, "--map fu="),
        ({"fu/tsi": 30}, "--units fu=UNIT"),
        ({"preload (ton)": 20}, "--map preload="),
        ({"fci (tsi)": 3}, "--map fci="),
        ({"braced (y/n)": "y"}, "--map braced="),
        ({"end_top (kNm/grade)": 500}, "--map end_top="),
        ({"L": None, "L (in)": 40, "end_top": 500}, "--units stiffness=UNIT"),
        ({"preload": 0.3}, "--units preload=UNIT"),
        ({"setup": "cantilever", "N0": 0.3}, "--map axial_ratio="),
        ({"setup": "cantilever", "n0": 30}, "--map axial_ratio="),
        ({"L": None, "Span": 2000, "P (kN)": 140, "Vu (kN)": 70}, "--map N_held="),
        ({"B": 200, "r": [0, 0.5, 1]}, "--map r="),
        ({"B": 300, "D": 300, "r": [0, 50, 100]}, "--map r="),
    ],
)
def test_refused_with_the_option_that_mends_it(cells, fix):
    with pytest.raises(InputError, match=fix):
        read_specimens(TUBE | cells)


def test_a_replacement_ratio_is_no_corner_radius():
    with pytest.raises(InputError, match="--map r="):
        read_specimens(DATA / "replacement-ratio.csv")
    rows = read_specimens(DATA / "replacement-ratio.csv", columns={"r": ""})
    assert [(row.r, codes(row)) for row in rows] == [(0, [])] * 3
    assert cfst.run(rows, model="calibrated-2").N_max == pytest.approx([623.7] * 3, abs=0.1)


@pytest.mark.parametrize(
    ("base", "heading", "value"),
    [
        *((COLUMN, heading, 20) for heading in (
            "Mx (kNm)", "MEd (kNm)", "Biegemoment", "Mexp (ton-m)", "Mimośród", "Dış merkezlik (mm)",
            "Eccentricity (-)", "Load position", "δ0 (mm)", "Initial deflection (mm)", "Camber", "e/D (%)",
            "kθ (kNm/rad)", "Vorlast", "Npre (kN)", "Qmax (kN)", "V (kN)", "Cover (mm)",
        )),
        (COLUMN | {"e": 20}, "β", -0.5),
        (COLUMN | {"e": 20}, "M1/M2", 0.5),
        (COLUMN | {"e": [20, None]}, "e/D", 0.1),
        (COLUMN | {"B": 200}, "r", 50),
        (CANTILEVER | {"H_test": 70}, "ν", 0.3),
        (CANTILEVER | {"H_test": 70}, "Normalkraft (kN)", 500),
        (TUBE | {"Mmax (kNm)": 90}, "P (kN)", 500),
    ],
)  # fmt: skip
def test_a_doubtful_member_is_warned_of_and_not_scored(base, heading, value):
    table = read_specimens(base | {heading: [0, value]})
    assert [codes(row) for row in table] == [[], ["doubtful_member"]]
    rows = cfst.validate(table, model="han").to_pandas("predictions")
    assert rows["status"].tolist() == ["ok", "not_covered"]


@pytest.mark.parametrize(
    ("heading", "value"),
    [("hs (mm)", 30), ("tf", 0.3), ("θ (°)", 45), ("α", 45), ("ρs", 0.02), ("χ", 0.5), ("t (min)", 90),
     ("Sıcaklık", 500), ("Lateral pressure (MPa)", 5), ("fy,corner (MPa)", 450), ("Dtop", 150)],
)  # fmt: skip
def test_other_numbers_are_warned_of(heading, value):
    assert codes(read_specimens(COLUMN | {heading: value})[0]) == ["input_ignored"]
    assert not codes(read_specimens(COLUMN | {heading: value}, columns={"unmodelled": ""})[0])


def test_an_unknown_word_with_control_specimens_is_warned_of():
    assert [codes(row) for row in read_specimens(COLUMN | {"Lagen": [0, 2]})] == [[], ["input_ignored"]]


def test_results_and_derived_quantities_stay_quiet():
    harmless = {
        "ξ": 1.2, "θ": 1.21, "λ": 24, "D/t": 40, "L/D": 6, "As (mm2)": 3063, "α": 0.11, "SI": 1.1, "DI": 3.2,
        "N0 (kN)": 2200, "N_EC4": 1400, "Nexp/Ncal": 1.05, "Δu (mm)": 5, "εu": 0.01, "Slump (mm)": 200,
        "w/c": 0.4, "nu": 0.3, "fcc (MPa)": 60, "Mpl (kNm)": 80, "Moment of inertia (mm4)": 1e7, "Batch": 2,
        "套箍系数": 1.2, "含钢率": 0.1, "R (%)": 50, "K (kN/mm)": 900, "t nominal (mm)": 6, "Age (days)": 28,
    }  # fmt: skip
    (row,) = read_specimens(COLUMN | harmless)
    assert (row._cautions, row.unmodelled, list(row.extra)) == ((), "", list(harmless))
    assert not any(row._cautions for row in cfst.paper_tests())


def test_a_caution_follows_its_row_everywhere():
    row = read_specimens(COLUMN | {"Mx {1} | a (kNm)": 50})[0]
    row = pickle.loads(pickle.dumps(row.replace(fy=360)))
    for result in (cfst.simulate(row), cfst.run([row])[0], cfst.capacity(row, method="ec4")):
        assert sum("'Mx {1} / a (kNm)' is not read" in warning for warning in result.warnings) == 1


@pytest.mark.parametrize("seed", range(5))
def test_a_row_has_the_same_cautions_in_any_chunk(seed):
    rng = random.Random(seed)
    columns = {heading: rng.choices([0, 30], k=12) for heading in ("Mx (kNm)", "hs (mm)", "δ0 (mm)")}
    stream = stream_specimens(COLUMN | columns)
    rows = [row for chunk in stream.chunks(rng.randint(1, 7)) for row in chunk.batch().rows()]
    expected = [sum(map(bool, values)) for values in zip(*columns.values(), strict=True)]
    assert [len(row._cautions) for row in rows] == expected


def test_a_specimen_with_a_moment_and_no_eccentricity_is_not_scored():
    bent = cfst.Specimen(shape="circular", **TUBE, N_test=1250, M_test=50)
    assert cfst.run([bent]).warning_codes.tolist() == ["doubtful_member"]
    assert cfst.validate([bent, bent.replace(e=40)], method="ec4").statistics()[0]["n"] == 1


def test_the_curve_of_a_doubtful_member_is_neither_scored_nor_fitted():
    table = COLUMN | {"id": ["a", "b"], "L": 600, "Mx (kNm)": [0, 50]}
    curve = {"strain": [0, 0.001, 0.002, 0.004, 0.008, 0.012], "N": [0, 1300, 2000, 2300, 2350, 2300]}
    curves = {"a": curve, "b": curve}
    assert cfst.validate(table, model="han", curves=curves).curve_statistics()[0]["n"] == 1
    fitted = cfst.fit(table, curves=curves, to="curves", parameters="fc_factor", model="han", folds=0)
    assert any(caution.startswith("Left out a curve. b: ") for caution in fitted.cautions)


def test_a_bar_in_the_users_words_makes_no_second_warning():
    (warning,) = cfst.simulate(cfst.Specimen(shape="circular", **TUBE, unmodelled="ribs | studs")).warnings
    assert warning.endswith("ribs / studs")


@pytest.mark.parametrize("spring", [100, "100", " 1e2 "])
def test_a_spring_is_converted_as_a_number_or_as_text(spring):
    tube = cfst.Specimen(shape="circular", D=8, t=0.2, fy=50, fc=5, L=100, end_top=spring, units="us")
    assert float(tube.end_top) == pytest.approx(100 * KIP_FOOT)
    assert float(tube.replace(ends=spring, units="us-in").end_bottom) == pytest.approx(100 * KIP_FOOT / 12)


@pytest.mark.parametrize("name", ["id", "fu", "e", "ends", "end_top", "fc_type", "braced", "drifts"])
def test_na_is_a_value_that_is_not_given(name):
    assert cfst.Specimen(shape="circular", **TUBE, **{name: pd.NA}) == cfst.Specimen(shape="circular", **TUBE)


def test_a_workbook_spells_out_carriage_returns(workbook):
    rows = [
        ["id", "D_x000D_\n(in)", "t (mm)", "fy", "fc", "shape"],
        ["A_x000D_", "8_x000D_", 5, 350, 40, "SHS_x000d_"],
    ]
    (row,) = read_specimens(workbook({"Tests": rows}))
    assert (row.id, row.D, row.shape) == ("A", 203.2, "square")
