"""Test pieces, moduli, axes, shapes, loads and things that are not modelled. All tables are made up."""

import math

import pytest

from cfst.reading.specimens import read_specimens
from cfst_common.errors import InputError

BASE = {"D": 200, "t": 5, "fy": 350, "fc": 40}


def table(cells, without=(), **options):
    return read_specimens({k: v for k, v in BASE.items() if k not in without} | cells, **options)


PIECES = {
    "cube": ["Cubes", "fcu", "f_cu", "立方体", "cube (size unknown)", "fck,cube", "cube, 28 days", "3 cubes"],
    "cube100": ["f_cu,100", "100 mm cube", "100x100x100", "cube 4 in", "10 cm cubes", "边长100mm立方体"],
    "cube150": ["cube 150", "150×150×150 mm", "Cube/150mm", "6in cube", "150 mm cube (GB/T 50081-2002)",
                "C40, 150 cube", "cube150 at 28d", "Würfel 150", "prism, taken as fcu150"],
    "cylinder": ["Cyl.", "f'c", "fc′", "圆柱体", "standard cylinder", "cylinder (converted from 150 cube)"],
    "cylinder100": ["Cylinder (100x200)", "Φ100×200", "4x8 in", "100mm x 200mm cylinders", "fcy,100",
                    "200x100 cyl"],
    "cylinder150": ["150×300 cyl", "6x12 in", '6" x 12"', "6x12", "150*300", "15x30 cm", "f'c 150",
                    "D150 x H300 cyl"],
    "prism150": ["150x150x300", "棱柱体 150×150×300", "Prism 150"],
    "fck": ["fck", "f_ck"],
}  # fmt: skip


@pytest.mark.parametrize(("cell", "piece"), [(cell, piece) for piece in PIECES for cell in PIECES[piece]])
def test_test_piece(cell, piece):
    assert table({"fc_type": cell})[0].fc_type == piece


@pytest.mark.parametrize(
    "cell",
    ["cube or cylinder", "cube 100/150", "0.8 x cube", "not a cube", "cube, converted to cylinder", "150",
     "core", "cube 150x150x300", "cylinder 100x100", "cube 1500", "fc"],
)  # fmt: skip
def test_a_doubtful_test_piece_is_refused(cell):
    assert "fc_type = " in table({"fc_type": cell})[0].message


@pytest.mark.parametrize(
    ("heading", "piece"),
    [
        ("fc (150 mm cube)", "cube150"),
        ("28-day cube strength (MPa)", "cube"),
        ("f_cu,150 (MPa)", "cube150"),
        ("Cylinder strength 100×200 [MPa]", "cylinder100"),
        ("fc,28", "cylinder"),
        ("Concrete compressive strength f'c (MPa)", "cylinder"),
        ("混凝土立方体抗压强度/MPa", "cube"),
        ("Average fcu", "cube"),
    ],
)
def test_test_piece_in_the_heading(heading, piece):
    (row,) = table({heading: 40}, ["fc"])
    assert (row.fc, row.fc_type) == (40, piece)


def test_a_converted_strength_is_not_converted_again():
    (row,) = table({"equivalent fc,cyl": 32, "type": "cube 150"}, ["fc"])
    assert (row.fc, row.fc_type) == (32, "cylinder")


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"E0": 205}, {"Es": 205_000, "e": 0}),
        ({"E": 205_000}, {"Es": 205_000, "e": 0}),
        ({"eo": 205_000}, {"Es": 205_000, "e": 0}),
        ({"e0": 205, "L": 2000}, {"Es": 200_000, "e": 205}),
        ({"Eo": 205, "e": 20}, {"Es": 205_000, "e": 20}),
        ({"Es": 205, "Ec": 31}, {"Es": 205_000, "Ec": 31_000}),
        ({"E (GPa)": 31}, {"Es": 200_000, "Ec": 31_000}),
        ({"Nominal Es (GPa)": 210}, {"Es": 210_000}),
        ({"Ref. No.": "[12]", "Specimen": "A"}, {"source": "[12]", "id": "A"}),
        ({"Es": "2.06×10⁵", "Ec (×10^4 MPa)": 3.5}, {"Es": 206_000, "Ec": 35_000}),
        ({"Ecc": 32_000}, {"Ec": 32_000, "e": 0}),
        ({"Concrete specimen": "150 cube"}, {"fc_type": "cube150"}),
        ({"Cube size (mm)": 100}, {"fc_type": "cube100"}),
        ({"Size": "150x150x150"}, {"fc_type": "cube150"}),
        ({"B": 100, "Buckling direction": "minor"}, {"D": 100}),
        ({"N_test": "", "Peak load (kN)": 900}, {"N_test": None}),
        (
            {"shape": "CFST", "status": "ok", "solver": "stub", "M_peak": 9, "N_max (kip)": 9},
            {"M_test": None, "N_test": None},
        ),
        ({"Section": "CHS 200x5"}, {"shape": "circular"}),
        ({"Section type": "compact"}, {"shape": "circular"}),
        ({"截面类型": "正八边形"}, {"shape": "octagonal", "sides": 8}),
        ({"No. of sides": 12}, {"shape": "polygonal", "sides": 12}),
        ({"Di": 80, "ti": 3, "fci": 60}, {"shape": "double-tube", "fci": 60}),
        (
            {"shape": "CHS", "Inner diameter": 80, "ti": 3, "fy inner": 300},
            {"shape": "double-skin", "fyi": 300},
        ),
        ({"B": 200, "Di": 80, "ti": 3}, {"shape": "square", "Di": 80}),
        ({"shape": "double-tube", "B": 300, "Di": 80, "ti": 3}, {"shape": "rectangular", "fci": 40}),
        ({"Inner diameter": 190}, {"shape": "circular", "unmodelled": ""}),
        ({"No. of bars": 6, "Bar dia (mm)": 12, "Cover": 20, "fyb": 500}, {"bars": 6, "fy_bar": 500}),
        ({"bars": 0, "bar_diameter": 0, "bar_cover": 0, "fy_bar": 0}, {"bars": None, "unmodelled": ""}),
        ({"Steel grade": "1.4301", "n": 6}, {"steel_type": "stainless", "n_steel": 6, "unmodelled": ""}),
        ({"Steel type": "Q345"}, {"steel_type": "carbon"}),
        ({"End conditions": "flat platens"}, {"ends": "flat"}),
        ({"ends": "Pin-ended"}, {"ends": "pinned"}),
        ({"ends": ""}, {"ends": ""}),
        ({"ends": "", "end_top": "pinned", "end_bottom": "pinned"}, {"ends": ""}),
        ({"ends": "fixed", "end_top": "pinned"}, {"end_top": "pinned", "end_bottom": "fixed"}),
        ({"ends": "fixed", "K": 0.5}, {"K": 0.5, "end_top": "pinned"}),
        ({"end_top": "100 kip·ft/rad"}, {"end_top": pytest.approx(135.5818)}),
    ],
)
def test_fields(cells, expected):
    (row,) = table(cells)
    assert {name: getattr(row, name) for name in expected} == expected


def test_the_side_of_a_polygon_gives_its_size_across_flats():
    (row,) = table({"shape": "hexagon", "Side length": 100}, ["D"])
    assert pytest.approx(100 * math.sqrt(3)) == row.D


@pytest.mark.parametrize(
    ("axes", "depths"),
    [(["y-y", "z-z"], [200, 100]), (["x-x", "y-y"], [200, 100]), (["major (y-y)", "弱轴"], [200, 100])],
)
def test_axes_follow_the_convention_that_the_table_shows(axes, depths):
    assert [row.D for row in table({"B": 100, "Axis": axes})] == depths


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"L": 1000, "N0 (kN)": 500, "n": 0.2, "Pue (kN)": 70}, "give setup"),
        ({"Tube": "T-section"}, "shape = 'T-section'"),
        ({"ec": 20}, "Ec = 20 is outside"),
        ({"B": 100, "Axis": "y-y"}, "the table does not show which"),
        ({"Type": "L-shaped"}, "shape = 'L-shaped' is not one of"),
        ({"Cross-section": "lobed"}, "shape = 'lobed' is not one of"),
        ({"steel_type": "aluminium"}, "steel_type = 'aluminium'"),
        ({"setup": "four-point bending", "L": 2000}, "shear_span is missing"),
        ({"setup": "cantilever", "L": 1000, "Nexp": 500}, "give it as N_held"),
        ({"L": 1000, "Shear span": 500, "Axial load": 500, "Vmax": 90}, "give setup"),
    ],
)
def test_row_is_refused(cells, cause):
    assert cause in table(cells)[0].message


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"Et": 200}, "the modulus or the eccentricity"),
        ({"Nexp": 2_100_000}, "--units N_test=N"),
        ({"Eo": 30}, "the modulus or the eccentricity"),
        ({"R": [0, 50, 100]}, "may hold r"),
        ({"Span": 2000, "Nu": 900}, "may hold L"),
        ({"Span": 2000, "Mu": 90, "Load spacing": 600}, "may hold shear_span"),
        ({"L": 1000, "Lateral load": 70, "P0 (kN)": 500}, "may hold N_held"),
    ],
)
def test_table_is_refused(cells, cause):
    with pytest.raises(InputError, match=cause):
        table(cells)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (
            {"setup": "cantilever", "N (kN)": 500, "n": 0.2, "Pu (kN)": 70},
            ("cantilever", 500, None, None, 70),
        ),
        ({"P": 500, "Vmax (kN)": 70}, ("cantilever", 500, None, None, 70)),
        ({"轴压比": 0.2, "水平峰值荷载/kN": 70}, ("cantilever", None, 0.2, None, 70)),
        ({"Axial load ratio (%)": 20, "Hmax": 70}, ("cantilever", None, 0.2, None, 70)),
        ({"Type": "cantilever", "Axial load": 500}, ("cantilever", 500, None, None, None)),
        ({"Shear span": 300, "Pu (kN)": 70}, ("beam", None, None, None, 70)),
        ({"a": 300, "Span": 900, "Mu": 9, "Vu": 30}, ("beam", None, None, None, 60)),
        ({"Axial load (kN)": 500}, ("column", None, None, 500, None)),
        ({"Axial load (kN)": 500, "Axial load ratio": 0.3}, ("column", None, None, None, None)),
        ({"Nu (kN)": 500, "N0 (kN)": 450, "N/N0": 1.1}, ("column", None, None, 500, None)),
    ],
)
def test_loads(cells, expected):
    (row,) = table({"L": 1000} | cells)
    assert (row.setup, row.N_held, row.axial_ratio, row.N_test, row.H_test) == expected


def test_one_peak_load_column_serves_columns_and_beams():
    column, beam = table({"L": 1000, "setup": ["column", "beam"], "Peak load": [2000, 90]})
    assert (column.N_test, column.H_test, beam.N_test, beam.H_test) == (2000, None, None, 90)


@pytest.mark.parametrize(
    "cells", [{"drifts": "0.01 -0.01 0"}, {"Drifts (%)": "1; -1; 0"}, {"drifts": [[0.01, -0.01, 0]]}]
)
def test_drifts(cells):
    assert table({"setup": ["cantilever"], "L": 1000} | cells)[0].drifts == (0.01, -0.01, 0)


@pytest.mark.parametrize(
    ("heading", "control", "other"),
    [
        ("Temperature (°C)", 20, 600),
        ("T", 20, 600),
        ("Max. temp (F)", 70, 900),
        ("Test temperature", "ambient", -60),
        ("Fire exposure", "no", "ISO 834"),
        ("受火时间/min", 0, 90),
        ("CFRP layers", 0, 2),
        ("t_frp (mm)", "-", 0.167),
        ("Wrapping", "none", "GFRP"),
        ("Sustained load ratio", 0, 0.4),
        ("Loaded on", "whole section", "concrete"),
        ("Loading", "steel and concrete", "Load on the steel tube only"),
        ("Load type", "monotonic", "cyclic"),
        ("Stiffener height (mm)", "", 30),
        ("Stiffened", "N", "Y"),
        ("Type", "unstiffened", "stiffened"),
        ("Notes", "without stiffeners", "post-fire"),
        ("Remarks", "weld failure", "stainless tube"),
        ("Remarks", "seamless", "strength from cubes"),
        ("Corrosion rate (%)", 0, 10),
        ("Rebars", "none", "8φ20"),
        ("Reinforcement ratio", 0, 0.02),
        ("Encased profile", "-", "IPE 100"),
        ("Inner shape", "CHS", "SHS"),
        ("FR (min)", "", 45),
        ("Load angle (deg)", 0, 45),
        ("Di", 190, 80),
        ("Material", "S355", "aluminium"),
        ("Taper angle", 0, 1.1),
        ("Notch length (mm)", 0, 60),
    ],
)
def test_only_the_rows_that_have_it_are_marked(heading, control, other):
    plain, marked = table({heading: [control, other]})
    assert plain.unmodelled == ""
    assert repr(heading) in marked.unmodelled
    assert table({heading: [control, other]}, columns={"unmodelled": ""})[1].unmodelled == ""


def test_a_property_listed_for_every_row_does_not_mark_the_controls():
    rows = table({"FRP layers": [0, 2], "FRP thickness": 0.167, "FRP strength (MPa)": 3400})
    assert [row.unmodelled for row in rows] == ["", "a wrapping (column 'FRP layers')"]


def test_harmless_columns_stay_quiet():
    harmless = {
        "Age (days)": 28, "Curing temperature": 90, "Heat no.": 4711, "Stiffness (kN/mm)": 900, "λ_bar": 0.4,
        "Failure mode": "concrete only crushed", "Title": "In fire", "Loading rate": 0.5,
        "xi": 1.2,
        "Loading": "axial", "Concrete type": "fibre reinforced", "Concrete load (kN)": 900,
        "Country": "China",
        "Aggregate": "blast furnace slag", "Tube": "spiral welded", "Core area": 28e3,
        "Recycled (%)": 50,
    }  # fmt: skip
    (row,) = table({"L": 600} | harmless)
    assert row.unmodelled == ""
    assert list(row.extra) == list(harmless)


def test_a_system_of_units_fills_gaps_only():
    cells = {"D": 8, "t (mm)": 5, "fy": 50, "fc": 5, "L": 100, "end_top": 100, "M_test": 10}
    (row,) = read_specimens(cells, units="us")
    assert (row.D, row.t, row.fy, row.end_top, row.M_test) == pytest.approx(
        (203.2, 5, 344.738, 135.582, 13.5582), 1e-5
    )
    with pytest.raises(InputError, match="--output-units us"):
        read_specimens(BASE, units="us")


def test_a_title_speaks_for_every_row(read):
    (row,) = read("Stub columns after fire\n\nD,t,fy,fc\n200,5,350,40\n")
    assert row.unmodelled == "heat or cold (the title)"


def test_bars_are_modelled_only_where_the_row_says_enough():
    rows = table(
        {"bars": [6, 6, None], "bar_diameter": 12, "bar_cover": [20, None, 20], "fy_bar": [500, 500, None]}
    )
    assert [(row.bars, row.unmodelled) for row in rows[:2]] == [
        (6, ""),
        (None, "bars with no bar_cover (column 'bars')"),
    ]
    assert rows[2].unmodelled == "bars with no count (column 'bars')"
