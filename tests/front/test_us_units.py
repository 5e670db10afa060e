"""Inches, ksi and kips. The factors are NIST's (Special Publication 811), not those of the code."""

import csv
import re

import numpy as np
import pytest

import cfst
from cfst_common.units import get_units

KSI, KIP, KIP_FT, KIP_IN = 6.894757, 4.448222, 1.355818, 0.1129848
US = "--shape circular --D 6 --t 0.2 --fy 50 --fc 6"
METRIC = {"shape": "circular", "D": 152.4, "t": 5.08, "fy": 50 * KSI, "fc": 6 * KSI}


def printed(text, name, unit):
    return float(re.search(rf"{name} +([\d.,]+) {unit}(?!\S)", text)[1].replace(",", ""))


@pytest.mark.parametrize(
    ("system", "ours", "theirs", "size"),
    [
        ("us", "MPa", "ksi", KSI),
        ("us", "kN", "kip", KIP),
        ("us", "kN m", "kip·ft", KIP_FT),
        ("us-in", "kN·m", "kip·in", KIP_IN),
        ("us", "kN m/rad", "kip·ft/rad", KIP_FT),
        ("us", "1/mm", "1/in", 1 / 25.4),
        ("us", "kN/mm", "kip/in", 0.1751268),
        ("us", "mm2", "in²", 645.16),
        ("us", "J", "kip·in", 112.9848),
        ("us", "degree", "degree", 1),
        ("si", "kN m", "kN·m", 1),
    ],
)
def test_each_unit(system, ours, theirs, size):
    units = get_units(system)
    assert units.name(ours) == theirs
    assert units.inward(1.0, ours) == pytest.approx(size, rel=1e-6)
    assert units.outward(size, ours) == pytest.approx(1, rel=1e-6)


def test_an_unknown_system_is_refused():
    with pytest.raises(cfst.CfstError, match="si, us, us-in"):
        cfst.simulate(cfst.Specimen(**METRIC), model="han").to_text(units="imperial")


def test_flags_and_specimen_in_us_units_are_the_metric_problem(command):
    metric = cfst.Specimen(**METRIC, L=2540, e=25.4, end_bottom=100 * KIP_FT, preload=10 * KIP)
    expected = cfst.simulate(metric, model="han").N_max
    line = f"run {US} --L 100 --e 1 --end-bottom 100 --preload 10 --model han --units us"
    assert printed(command(line).stdout, "N_max", "kip") == pytest.approx(expected / KIP, rel=5e-4)
    assert printed(command(f"{line} --output-units si").stdout, "N_max", "kN") == pytest.approx(
        expected, 5e-4
    )
    given = {"D": 6, "t": 0.2, "fy": 50, "fc": 6, "L": 100, "e": 1, "end_bottom": 100, "preload": 10}
    specimen = cfst.Specimen(shape="circular", **given, units="us")
    assert specimen.Es == 200_000
    assert cfst.simulate(specimen, model="han").N_max == pytest.approx(expected, rel=1e-5)


def test_the_unit_of_one_flag_or_one_kind(command):
    expected = cfst.capacity(cfst.Specimen(**METRIC, L=3000), method="ec4").N_max
    done = command(f"capacity {US} --L 3 --method ec4 --units length=in,stress=ksi --units L=m")
    assert printed(done.stdout, "N_max", "kN") == pytest.approx(expected, rel=5e-4)
    assert "describes no flag" in command(f"capacity {US} --method ec4 --units us,Es=GPa").stderr


def test_the_load_on_a_section_is_in_kips(command):
    expected = cfst.moment_curvature(cfst.Specimen(**METRIC), N=100 * KIP, model="han").M_max
    text = command(f"moment-curvature {US} --N 100 --model han --units us-in").stdout
    assert printed(text, "M_max", "kip·in") == pytest.approx(expected / KIP_IN, rel=5e-4)
    assert printed(text, " N", "kip") == 100


def test_the_file_stays_metric_and_a_us_table_reads_back(command):
    line = f"run {US} --L 100 --e 1 --end-bottom 100 --model han --units us -o a.h5 --csv a.csv"
    assert command(line).exit_code == 0
    stored = cfst.load("a.h5")[0]
    assert pytest.approx(152.4) == stored.D
    with open("a.csv", encoding="utf-8") as file:
        (row,) = csv.DictReader(file)
    assert float(row["N_max (kip)"]) == pytest.approx(stored.N_max / KIP, rel=1e-6)
    assert row["end_bottom"] == "100 kip·ft/rad"
    for table in ("a.csv", stored.to_pandas(units="us-in"), stored.to_pandas()):
        assert cfst.run(table, model="han", jobs=1).N_max == pytest.approx([stored.N_max], rel=1e-8)


def test_figures_convert_their_points_with_their_labels():
    results = cfst.run([cfst.Specimen(**METRIC, L=L, e=20, N_test=600) for L in (1000, 2000)], model="han")
    (ax,) = results[0].plot(units="us").axes
    assert (ax.get_xlabel()[-4:], ax.get_ylabel()[-5:]) == ("(in)", "(kip)")
    assert ax.lines[0].get_xydata() == pytest.approx(
        np.c_[results[0].um / 25.4, results[0].N / KIP], rel=1e-6
    )
    assert ax.lines[2].get_ydata()[0] == pytest.approx(600 / KIP, rel=1e-6)
    (ax,) = results.plot("L", "N_max/D", units="us").axes
    assert ax.get_ylabel() == "N_max/D (kip/in)"
    expected = np.c_[results.L / 25.4, results.N_max / KIP / 6]
    assert np.asarray(ax.collections[0].get_offsets()) == pytest.approx(expected, rel=1e-6)
