"""Reading measured curves. All points here are made up."""

import pytest

from cfst.reading import curves
from cfst.reading.curves import read_curve
from cfst_common.errors import InputError

POINTS = "0,0\n0.002,1114.5\n0.001,-3\n"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("strain,N\n" + POINTS, {}),
        ("Rig 2\nRate,1\n\nAxial strain,Load (kN)\n" + POINTS + "Total,1111.5\nend of test\n", {}),
        ("ε (%),P (MN)\n0,0\n0.2,1.1145\n0.1,-0.003\n", {}),
        ("Strain (×10⁻⁶),Force\n0,0\n2000,1114.5\n1000,−3\n", {}),
        ("microstrain,Load\n0,0\n2000,1114.5\n1000,-3\n", {}),
        ("Strain,Load\n0,0\n2000,1114.5\n1000,-3\n", {}),
        ("Strain,Load\n-,N\n0,0\n0.002,1114500\n0.001,-3000\n", {}),
        ("Time;Load;Strain\ns;kN;µm/m\n0;0;0\n1;1.114,5;2.000\n2;;5\n3;-3,0;1.000\n", {}),
        ("% strain N\n" + POINTS.replace(",", "  "), {}),
        ("strain,stress\n" + POINTS, {"columns": {"N": "stress"}}),
        (POINTS, {"columns": {"strain": "1", "N": "2"}}),
        ("strain,N\n0,0\n0.2,1114.5\n0.1,-3\n", {"units": {"strain": "%"}}),
    ],
)
def test_same_curve_written_another_way(text_file, text, options):
    curve = read_curve(text_file(text, name="C1.csv"), **options)
    assert (curve.kind, curve.name) == ("strain", "C1")
    assert curve.x == pytest.approx([0, 0.002, 0.001])
    assert pytest.approx([0, 1114.5, -3]) == curve.N


@pytest.mark.parametrize(
    ("heading", "kind", "factor"),
    [
        ("Axial shortening (in)", "shortening", 25.4),
        ("Displacement (mm)", "shortening", 1),
        ("um", "um", 1),
        ("Mid-height deflection δ (cm)", "um", 10),
    ],
)
def test_kind(text_file, heading, kind, factor):
    curve = read_curve(text_file(f"{heading},N\n" + POINTS))
    assert (curve.kind, curve.x[1]) == (kind, pytest.approx(0.002 * factor))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("strain,stress\n" + POINTS, "--map N=HEADING"),
        ("δ (mm),N\n" + POINTS, "--map shortening=HEADING or --map um"),
        ("strain,um,N\n0,0,0\n0.1,1,1\n", "could be 'strain' .* and 'um'"),
        ("strain,N\n0,0\n2.5,900\n", "--units strain=%"),
        ("strain,N\n0,0\n0.002,900000\n", "--units N=N"),
        ("strain,N\n0,0\n0.002,#REF!\n", "row 3: N = '#REF!' is not a number"),
        ("strain,N\n0,001,10,5\n0,002,20,5\n", "row 2: 4 cells under 2 headings"),
        ("strain,N\n" + POINTS + "strain,N\n" + POINTS, "row 5: a second curve"),
        ("drift,H\n0,0\n0.01,5\n(0.01),(5)\n", r"row 4: drift = '\(0.01\)' is not a number"),
        ("strain,N\n0,0\n", "at least 2 points"),
    ],
)
def test_refused(text_file, text, message):
    with pytest.raises(InputError, match=message):
        read_curve(text_file(text))


def test_what_was_inferred_or_left_out_is_stated(text_file):
    notes = "\n".join(read_curve(text_file("strain,N\n0,0\n500,NaN\n2000,900\n")).notes)
    assert "only microstrain can" in notes
    assert "a value is missing: row 3" in notes


def test_percent_format_is_not_applied_twice(workbook):
    def as_percent(book):
        book["Data"]["A3"].number_format = "0.00%"

    path = workbook(
        {"Notes": [["Rig 2"]], "Data": [["Strain (%)", "N"], [0, 0], [0.002, 9], [0.3, 8]]}, as_percent
    )
    assert read_curve(path).x == pytest.approx([0, 0.002, 0.003])


def test_point_limit(text_file, monkeypatch):
    monkeypatch.setattr(curves, "MAX_CURVE_POINTS", 5)
    with pytest.raises(InputError, match="over 5 points"):
        read_curve(text_file("strain,N\n" + POINTS * 3))


LOOP = "0,0\n2,50\n0,-20\n-2,-48\n0,21\n"


@pytest.mark.parametrize(
    ("headings", "options", "kind", "factor"),
    [
        ("Lateral displacement (mm),Lateral load (kN)", {}, "displacement", 1),
        ("Δ (cm),H (kN)", {}, "displacement", 10),
        ("Drift (mm),Base shear", {}, "displacement", 1),
        ("水平位移/mm,水平荷载/kN", {}, "displacement", 1),
        ("Displacement,Load", {"lateral": True}, "displacement", 1),
        ("Mid-span deflection (in),P (kN)", {"lateral": True}, "displacement", 25.4),
        ("x,y", {"columns": {"displacement": "x", "H": "y"}}, "displacement", 1),
        ("Drift ratio (%),Force (kN)", {}, "drift", 0.01),
        ("curvature (1/mm),M (kN m)", {}, "curvature", 1),
        ("φ (m⁻¹),Moment (kNm)", {}, "curvature", 1e-3),
        ("Curvature (×10⁻⁶/mm),Moment", {"lateral": True}, "curvature", 1e-6),
    ],
)
def test_a_lateral_record_keeps_its_loops(text_file, headings, options, kind, factor):
    curve = read_curve(text_file(f"{headings}\n{LOOP}"), **options)
    assert curve.kind == kind
    assert curve.x / factor == pytest.approx([0, 2, 0, -2, 0])
    assert curve.N.tolist() == [0, 50, -20, -48, 21]


def test_the_held_load_is_not_the_load_of_a_push():
    curve = read_curve({"Axial load": 700, "Drift": [0, 0.01], "Displacement": [0, 12], "H": [0, 50]})
    assert (curve.kind, curve.x[1], curve.N[1]) == ("displacement", 12, 50)


@pytest.mark.parametrize(("headings", "fix"), [("drift,H", "drift=%"), ("curvature,M", "curvature=1/m")])
def test_a_lateral_record_with_a_doubtful_unit(text_file, headings, fix):
    with pytest.raises(InputError, match=f"--units {fix}"):
        read_curve(text_file(f"{headings}\n{LOOP}"))
