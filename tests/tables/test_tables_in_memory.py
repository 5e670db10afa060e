"""DataFrames and dicts are read as files are. All tables here are made up."""

import io

import numpy as np
import pandas as pd
import pytest

from cfst.reading.specimens import as_rows, read_specimens
from cfst_common.errors import InputError

TEXT = """Specimen,D (in),t (mm),fy,fcu,L (m),e (mm),braced,Nexp (kN),Batch
1,8,4.1,350,40,1.5,,True,1114,7
2,6,2.225,300,30.5,,,False,,8
3,6,3,300,30.5,2,12.5,False,900,
"""


@pytest.mark.parametrize(
    "form",
    [
        lambda frame: frame,
        lambda frame: frame.set_index("Specimen"),
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.astype(object),
        lambda frame: frame.astype({"t (mm)": "float32", "fy": "category"}),
        lambda frame: frame.to_dict("records"),
        lambda frame: (row for _, row in frame.iterrows()),
        lambda frame: frame.to_dict("list"),
        lambda frame: {name: values.to_numpy() for name, values in frame.items()},
        lambda frame: frame.to_records(index=False),
    ],
)
def test_same_rows_as_the_file(read, form):
    rows, expected = as_rows(form(pd.read_csv(io.StringIO(TEXT)))), read(TEXT)
    assert list(rows) == list(expected)
    assert [row.extra for row in rows] == [{"Batch": "7"}, {"Batch": "8"}, {"Batch": ""}]
    assert rows.notes[1:] == expected.notes[1:]


@pytest.mark.parametrize("header", [0, [0, 1]])
def test_units_under_the_headings(header):
    frame = pd.read_csv(io.StringIO("id,D,t,fy,fc\n,cm,mm,MPa,MPa\nA,20,5,350,40\n"), header=header)
    assert [(row.id, row.D) for row in read_specimens(frame)] == [("A", 200)]


def test_a_single_value_holds_for_every_row_and_a_bad_row_keeps_its_place():
    good, bad = read_specimens({"D": 0.1 + 200.2, "t": np.array([5, 120]), "fy": 350, "fc": 40})
    assert good.D == 0.1 + 200.2
    assert bad.message.startswith("the dict, row 1: t = 120 mm leaves no core")


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ({"D": [200, 100], "t": [5], "fy": 350, "fc": 40}, "'t' has 1 values, but 'D' has 2"),
        (pd.DataFrame(columns=["D", "t", "fy", "fc"]), "no specimens"),
        (pd.DataFrame(), "no specimens"),
        (pd.read_csv(io.StringIO("D,t,fy,fy,fc\n200,5,350,300,40\n")), "fy could be"),
        (5, "not int"),
    ],
)
def test_refused(source, message):
    with pytest.raises(InputError, match=message):
        read_specimens(source)
