"""Files as testing machines write them. All points here are made up."""

import random
from pathlib import Path

import pandas as pd
import pytest

from cfst.reading.arguments import measured_curve
from cfst.reading.curves import read_curve
from cfst_common.errors import InputError

DATA = Path(__file__).parent / "data"
LOADS, TRAVEL = [0, 500, 900, 1000, 950, 800], [0, 1, 2, 3, 4, 5]
RECORD = "".join(f"{time},{load},{x}\n" for time, (load, x) in enumerate(zip(LOADS, TRAVEL, strict=True)))
HEAD = "Time,Load,Displacement\ns,kN,mm\n"


@pytest.mark.parametrize("columns", [None, {"N": "1", "shortening": "2"}])
def test_numbered_channels_keep_their_units(columns):
    curve = read_curve(DATA / "numbered-channels.csv", columns=columns)
    assert (len(curve.x), curve.x[-1], curve.N.max()) == (13, pytest.approx(0.2362 * 25.4), 2000)


def test_repeated_blocks_are_one_curve():
    curve = read_curve(DATA / "repeated-blocks.dat")
    assert curve.x.tolist() == [-step / 2 for step in range(13)]
    assert "  2 blocks under the same headings are joined" in curve.notes


@pytest.mark.parametrize(
    "head", ["Time,101,102\ns,kN,mm\n", "100,101,102\ns,kN,mm\n", "Time,101,102\n", "100,101,102\n"]
)
def test_channel_numbers_are_not_a_point(text_file, head):
    curve = read_curve(text_file(head + RECORD), columns={"N": "101", "shortening": "102"})
    assert (curve.x.tolist(), curve.N.tolist()) == (TRAVEL, LOADS)


@pytest.mark.parametrize(
    "text",
    [
        "Specimen,Load (kN),Displacement (mm)\nA1,1000,3\n\n" + HEAD + RECORD,
        "Peak values\n" + HEAD + "3,1000,3\n5,800,5\n0,0,0\nRecord\n" + HEAD + RECORD,
        "Force (N),Stroke (in)\n1000000,0.118\n" + HEAD + RECORD,
        "Max force,1000,kN\nForce,1000,Stroke,3\n" + HEAD + RECORD,
        HEAD + "3,1000,3\n" + HEAD + RECORD,
        HEAD + "Peak,1000,3\n" + RECORD,
        HEAD + RECORD + "Results\nLoad,Displacement,Energy\n1000,3,4\n",
        HEAD.replace("\n", "\n  \n") + RECORD,
    ],
)
def test_peaks_are_no_part_of_the_record(text_file, text):
    curve = read_curve(text_file(text))
    assert (curve.x.tolist(), curve.N.tolist()) == (TRAVEL, LOADS)


@pytest.mark.parametrize(
    "headings",
    [
        "时间(s),试验力(kN),位移(mm)", "时间/s,负荷/kN,变形/mm", "時間,荷重 (kN),変位 (mm)", "시간,하중,변위",
        "Zeit [s],Kraft [kN],Weg [mm]", "Prüfzeit,Standardkraft,Standardweg", "Temps,Charge,Déplacement",
        "Tiempo,Carga,Desplazamiento", "Время,Нагрузка (кН),Перемещение (мм)",
        "Time,CH1 Load (kN),CH2 Displacement (mm)", "Time,Force 1,Crosshead travel",
    ],
)  # fmt: skip
def test_headings_of_other_machines(text_file, headings):
    curve = read_curve(text_file(f"{headings}\n{RECORD}"))
    assert (curve.kind, curve.x.tolist(), curve.N.tolist()) == ("shortening", TRAVEL, LOADS)


def test_a_horizontal_force_in_german_is_not_axial(text_file):
    assert read_curve(text_file("Zeit,Horizontalkraft,Weg\n" + RECORD)).kind == "displacement"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + RECORD + HEAD + RECORD, "row 9: a second curve"),
        (HEAD + RECORD + HEAD + "6,0,0\n7,400,1\n8,700,2\n", "row 9: a second curve"),
        (HEAD + RECORD + HEAD + "0,700,40\n1,600,41\n", "row 9: a second curve"),
        (HEAD + RECORD + HEAD.replace("mm", "in") + "6,700,0.24\n", "row 10: the units change"),
        (HEAD + RECORD + "Time,Force,Stroke\n" + RECORD, "row 9: a second curve"),
        ("Time,A,B\n" + RECORD + HEAD + RECORD, "rows 2 to 7 hold points above"),
        (HEAD + RECORD + "6,9.9E+37,6\n", "point 7 is 9.9e.37"),
    ],
)
def test_what_is_not_one_record_is_refused(text_file, text, message):
    with pytest.raises(InputError, match=message):
        read_curve(text_file(text))


@pytest.mark.parametrize("seed", range(10))
def test_a_cyclic_record_is_the_same_wherever_its_header_repeats(text_file, seed):
    path = [0, 1, 2, 1, 0, -1, -2, -1] * 5
    starts = {0, *random.Random(seed).sample(range(2, len(path)), 6)}
    head = "Data Acquisition,,Time:,{}\nTime,Drift,Spare,Lateral load\ns,%,V,kN\n"
    lines = [head.format(i) * (i in starts) + f"{i},{x},0,{20 * x}\n" for i, x in enumerate(path)]
    assert read_curve(text_file("".join(lines))).N.tolist() == [20 * x for x in path]


def test_na_in_a_curve_is_a_gap():
    curve = {"strain": [0, 0.001, pd.NA, 0.003], "N": [0, 900, 1000, 1200]}
    assert read_curve(curve).N.tolist() == [0, 900, 1200]
    assert pd.isna(measured_curve(curve).x).tolist() == [False, False, True, False]
