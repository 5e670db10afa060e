"""Which column holds what, in which unit. All tables here are made up."""

import dataclasses

import pytest

from cfst_common.errors import InputError
from cfst_fibre.specimens.specimen import Specimen

BASE = {"D": "200", "t": "5", "fy": "350", "fc": "40"}


def one(*without, **cells):
    row = {name: value for name, value in BASE.items() if name not in without} | cells
    return ",".join(f'"{heading}"' for heading in row) + "\n" + ",".join(row.values()) + "\n"


@pytest.mark.parametrize(
    ("heading", "cell", "field", "expected"),
    [
        ("D (mm)", "140", "D", 140),
        ("Outer diameter, D [in]", "10", "D", 254),
        ("DIAMETER_CM", "14", "D", 140),
        ("Ｄ（ｍｍ）", "140", "D", 140),
        ("Wall thickness t/mm", "4", "t", 4),
        ("D/t", "50", "t", 4),
        ("Fy [ksi]", "50", "fy", 344.73786),
        ("$f_{y}$ (N/mm²)", "300", "fy", 300),
        ("fy/(N/mm2)", "300", "fy", 300),
        ("Yield strength of steel (kgf/cm2)", "3000", "fy", 294.1995),
        ("fy (longton/in^2)", "20", "fy", 308.88513),
        ("f'c", "30", "fc", 30),
        ("f′c (psi)", "5000", "fc", 34.473786),
        ("Ea (GPa)", "205", "Es", 205_000),
        ("E (GPa)", "205", "Es", 205_000),
        ("Steel Es (kN/mm2)", "205", "Es", 205_000),
        ("E_cm", "32000", "Ec", 32_000),
        ("e_cm", "2", "e", 20),
        ("Length in m", "1.5", "L", 1500),
        ("Le (mm)", "1500", "L", 1500),
        ("L/D", "3", "L", 600),
        ("e/D", "0.25", "e", 50),
        ("e_t (mm)", "20", "e", 20),
        ("e1", "20", "e", 20),
        ("e2", "-20", "e_bottom", -20),
        ("eb", "-20", "e_bottom", -20),
        ("N Test (kN)", "900", "N_test", 900),
        ("Nexp (MN)", "0.9", "N_test", 900),
        ("P_{exp} (kips)", "100", "N_test", 444.82216),
        ("Nu,e (t)", "100", "N_test", 980.665),
        ("Mexp (kip-in)", "100", "M_test", 11.298483),
        ("Specimen", "007", "id", "007"),
        ("试件编号", "甲1", "id", "甲1"),
        ("End conditions", "Fixed-Pinned", "end_top", "fixed"),
        ("SteelTubeType", "Welded Plates", "forming", "welded"),
        ("Type", "SHS", "shape", "square"),
    ],
)
def test_heading(read, heading, cell, field, expected):
    (specimen,) = read(one(field, **{heading: cell}))
    assert getattr(specimen, field) == (expected if isinstance(expected, str) else pytest.approx(expected))


def test_every_specimen_field_is_a_column(read):
    shared = {"t": 5.0, "fy": 350.0, "fu": 450.0, "Es": 205e3, "D": 200.0, "L": 2000.0, "source": "Lab"}
    specimens = [
        Specimen(
            id="a", shape="rectangular", B=100.0, r=8.0, fc=40.0, fc_type="cube100", Ec=3e4,
            e=5.0, e_bottom=-5.0,
            e_lateral=3.0, e_lateral_bottom=1.0, end_top="fixed", end_bottom=50.0, bow=2.0, braced=True,
            preload=10.0, forming="welded", N_test=900.0, M_test=9.0, um_test=4.0, **shared,
        ),
        Specimen(id="b", shape="double-skin", Di=80.0, ti=3.0, fyi=300.0, fc=40.0, K=0.7, **shared),
        Specimen(id="c", shape="elliptical", B=100.0, filled=False, **shared),
    ]  # fmt: skip
    names = [field.name for field in dataclasses.fields(Specimen) if field.name != "extra"]
    rows = [["" if (v := getattr(s, name)) is None else str(v) for name in names] for s in specimens]
    table = read("\n".join(",".join(row) for row in [names, *rows]))
    assert list(table) == specimens
    assert table.extra_columns == []


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"fcu": "40"}, "cube"),
        ({"Cube strength fc (MPa)": "40"}, "cube"),
        ({"fcu,100": "40"}, "cube100"),
        ({"fcu": "40", "fc type": "Cube 100"}, "cube100"),
        ({"fc": "40", "fc type": "Cyl"}, "cylinder"),
        ({"fc": "40", "fc type": "Cube 150"}, "cube150"),
        ({"fc": "40", "fc_type": "Cylinder/100mm"}, "cylinder100"),
        ({"fc": "40", "Test piece": "6x12 in cylinder"}, "cylinder150"),
        ({"fcu": "50", "f'c": "40"}, "cylinder"),
        ({"fcu": "40", "f'c": ""}, "cube"),
        ({"fck": "40", "fc_type": "fck"}, "fck"),
        ({"fck,cube": "40"}, "cube"),
    ],
)
def test_concrete_test_piece(read, cells, expected):
    (specimen,) = read(one("fc", **cells))
    assert (specimen.fc, specimen.fc_type) == (40, expected)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"D": "200"}, ("circular", 200, 200, 0)),
        ({"2a": "200", "2b": "100"}, ("elliptical", 200, 100, 0)),
        ({"B": "200"}, ("square", 200, 200, 0)),
        ({"b": "100", "h": "200"}, ("rectangular", 200, 100, 0)),
        ({"B": "200", "H": "200", "r": "10"}, ("square", 200, 200, 10)),
        ({"b": "114.3", "h": "114.3", "r0": "57.2", "R (%)": "50"}, ("circular", 114.3, 114.3, 0)),
        ({"D": "", "B": "100", "H": "200", "L": "600"}, ("rectangular", 200, 100, 0)),
        ({"b": "200", "h": "100", "Axis": "major"}, ("rectangular", 200, 100, 0)),
        ({"b": "100", "h": "200", "Bending axis": "weak"}, ("rectangular", 100, 200, 0)),
        ({"H": "100", "H_units": "mm", "B": "200", "BendingAxis": "strong"}, ("rectangular", 100, 200, 0)),
        ({"H": "100", "H_units": "mm", "B": "200", "BendingAxis": "y"}, ("rectangular", 200, 100, 0)),
        ({"H×B×L (mm)": "200x100x600"}, ("rectangular", 200, 100, 0)),
    ],
)
def test_shape_and_sides(read, cells, expected):
    (specimen,) = read(one("D", **cells))
    assert (specimen.shape, specimen.D, specimen.B, specimen.r) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (one("fc", fck="40"), "'fck' could be the Eurocode"),
        (one(E="200"), "modulus or the eccentricity"),
        (one(H="600"), "'H' could be the length"),
        (one(Nexp="900", Pexp="910"), "N_test could be 'Nexp' .* and 'Pexp'"),
        (one("D", D_out="200", D_in="190"), "D could be"),
        (one(**{"Lenght (mm)": "900"}), "may hold L"),
        (one(**{"L (furlong)": "9"}), "may hold L"),
        (one(**{"L (kN)": "900"}), "may hold L"),
        (one(**{"λ": "45"}), "may hold L"),
        (one(**{"Pin L": "900"}), "may hold L"),
        (one(**{"Load offset": "20"}), "may hold e,"),
        (one(**{"e/r": "0.2"}), "may hold e,"),
        (one(e="5", ey="20"), "may hold e_lateral"),
        (one(e="5", **{"Ecc. at base": "20"}), "may hold e_bottom"),
        (one("D", L="100", **{"D (in)": "8"}), "'L' has no unit"),
        (one("fy"), "no column for fy"),
        ("D (mm),t,fy,fc\nin,mm,MPa,MPa\n20,5,350,40\n", "has 'in' under it"),
    ],
)
def test_ambiguity_is_refused_by_name(read, text, message):
    with pytest.raises(InputError, match=message) as raised:
        read(text)
    assert "tests.csv" in str(raised.value)


def test_harmless_columns_are_carried_as_text(read):
    others = {"D/t": "40", "e/B": "0.10", "λ": "45", "K (kN/mm)": "900", "N_max": "1000", "Remark": "ok"}
    table = read(one(L="900", e="20", **others))
    assert (table[0].t, table[0].e, table[0].K, table[0].N_test) == (5, 20, 1, None)
    assert table[0].extra == others
    assert table.extra_columns == list(others)


def test_effective_length_beside_the_length_gives_k(read):
    (specimen,) = read(one(L="2000", Le="1400"))
    assert (specimen.L, specimen.K) == (2000, 0.7)


def test_map_and_units_cover_the_rest(read):
    text = "Dm,t,fy,fck,Es,Peak,Offset\n200,5,350,40,205,100,7\n"
    columns = {"d": "Dm", "N_test": "6", "fc_type": "fck", "shape": "square", "e": ""}
    table = read(text, columns=columns, units={"Es": "GPa", "N_test": "tonne"})
    s = table[0]
    assert (s.shape, s.D, s.Es, s.fc_type, s.e) == ("square", 200, 205_000, "fck", 0)
    assert s.N_test == pytest.approx(980.665)
    assert "  tonne to kN: N_test = 'Peak'" in table.notes


def test_units_for_a_kind_fill_gaps_only(read):
    (specimen,) = read("D,t (mm),L,fy,fc\n10,5,100,50,5\n", units={"length": "in", "stress": "ksi"})
    assert (specimen.D, specimen.t, specimen.L) == (254, 5, 2540)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"N_tset": "fc"}}, "Did you mean 'N_test'"),
        ({"columns": {"L": "Span"}}, "unknown heading 'Span'"),
        ({"units": {"fy": "mm"}}, "not a known unit of stress"),
        ({"units": {"N_test": "ton"}}, "longton, shortton"),
        ({"sheet": "Data"}, "has no sheet"),
    ],
)
def test_bad_options(read, options, message):
    with pytest.raises(InputError, match=message):
        read(one(), **options)


def test_units_beside_each_value(read):
    table = read(
        "Author,Year,H,H_units,B,B_units,t,unit,Fy,fc,L,L_units,BendingAxis\n"
        "Lab,2001a,8,in,100,mm,0.5,cm,350,40,3,ratio_H,weak\n"
        "Lab,2002,200,mm,100,mm,5,mm,350,40,3,,weak\n"
    )
    s = table[0]
    assert (s.source, s.D, s.B, s.t) == ("Lab 2001a", 100, 203.2, 5)
    assert pytest.approx(609.6) == s.L
    assert "L = '3' has no unit beside it" in table[1].message


def test_table_without_headings(read):
    (first, _) = read("200 5 350 40\n100 4 300 30\n", columns={"D": "1", "t": "2", "fy": "3", "fc": "4"})
    assert (first.D, first.t, first.fy, first.fc) == (200, 5, 350, 40)
