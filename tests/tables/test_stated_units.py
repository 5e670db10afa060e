"""Units that a curve's file states outside its headings."""

import pytest

from cfst.reading.curves import read_curve
from cfst_common.errors import InputError

HEAD, POINTS = "Load,Shortening\n", "0,0\n5,1\n10,2\n"
KIP, INCH = 4.4482216, 25.4


@pytest.mark.parametrize(
    "preamble",
    [
        "Force unit: kip\nLength unit: in\n",
        "Length unit,in\nForce unit,kip\n",
        "# Load units = kips\n# Displacement units = inches\n# Time unit = s\n",
        "Unit of force: kip\nUnit of length: in\n\n",
        "Force unit: kip,Length unit: in\n",
        "Units: kip, in\n",
        "Units: kip-in\n",
        "Units,kip,in,s\n",
        "Loads in kips and displacements in inches\n",
        "Force: kip\nLength: in\n",
        "Length unit: mm\nDisplacement unit: in\nForce unit: kip\n",
    ],
)
def test_units_above_the_headings_are_read(text_file, preamble):
    curve = read_curve(text_file(preamble + HEAD + POINTS))
    assert (curve.N[-1], curve.x[-1]) == pytest.approx((10 * KIP, 2 * INCH))


@pytest.mark.parametrize(
    "above",
    [
        "Gauge length: 8 in\nLoad rate: 2 kip/s\nLoad in compression\nUnit weight: 24\n" + HEAD,
        "Force unit: kip\nLength unit: in\nLoad (kN),Shortening (mm)\n",
        "Units: SI\n" + HEAD,
        "Lateral load,Displacement\nV,Δ\n",
    ],
)
def test_other_words_change_no_unit(text_file, above):
    curve = read_curve(text_file(above + POINTS))
    assert (curve.N[-1], curve.x[-1]) == (10, 2)


@pytest.mark.parametrize(
    "text",
    [
        HEAD + "V,V\n" + POINTS,
        HEAD + "[mV/V],[counts]\n" + POINTS,
        HEAD + "ton,mil\n" + POINTS,
        "V,V\n" + HEAD + POINTS,
        "Force unit: V\n" + HEAD + POINTS,
        "Units: volts\n" + HEAD + POINTS,
        "Units: imperial\n" + HEAD + POINTS,
        "Force unit: mm\n" + HEAD + POINTS,
        "Force unit: kip\n" + HEAD + POINTS,
        "Force unit: kN\nLoad unit: N\n" + HEAD + POINTS,
        HEAD + POINTS + "Force unit: kip\n",
    ],
)
def test_a_unit_that_will_not_do_is_refused_until_the_option_gives_one(text_file, text):
    with pytest.raises(InputError, match=r"--units \w+=UNIT"):
        read_curve(text_file(text))
    curve = read_curve(text_file(text), units={"N": "MN", "shortening": "cm"})
    assert (curve.N[-1], curve.x[-1]) == (10_000, 20)


@pytest.mark.parametrize("above", ["Units: kN, mm\nMoment,Curvature\n", "Load (V),Drift (%)\n"])
def test_a_unit_in_doubt_is_refused(text_file, above):
    with pytest.raises(InputError, match=r"--units \w+=UNIT"):
        read_curve(text_file(above + "0,0\n5,1e-5\n10,2e-5\n"))


def test_known_units_among_odd_ones_are_read(text_file):
    text = "Time,A,B,Load,Shortening\ns,V,V,kip,in\n0,0,0,0,0\n1,1,1,10,2\n"
    curve = read_curve(text_file(text))
    assert (curve.N[-1], curve.x[-1]) == pytest.approx((10 * KIP, 2 * INCH))
