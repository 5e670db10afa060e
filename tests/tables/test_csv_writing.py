import csv

import numpy as np
import pytest

from cfst.cli.table_options import table_arguments
from cfst.tables.writing import write_csv
from materials.errors import InputError


def test_blanks_numbers_and_formulas(tmp_path):
    row = [None, np.nan, np.float64(-0.1), 3, "-15.5", "试件, 1", "=1+1", "+A1", "-1+A1", " @SUM(A1)", "\tx"]
    write_csv(tmp_path / "out.csv", ["=id"], [row])
    with open(tmp_path / "out.csv", encoding="utf-8", newline="") as file:
        header, cells = csv.reader(file)
    assert header == ["'=id"]
    assert cells == ["", "", "-0.1", "3", "-15.5", "试件, 1", "'=1+1", "'+A1", "'-1+A1", "' @SUM(A1)", "'\tx"]


def test_a_failed_write_leaves_the_old_file(tmp_path):
    def rows():
        yield [1]
        raise KeyboardInterrupt

    path = tmp_path / "out.csv"
    path.write_text("old", encoding="utf-8")
    with pytest.raises(KeyboardInterrupt):
        write_csv(path, ["a"], rows())
    assert path.read_text(encoding="utf-8") == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_map_and_units_flags():
    arguments = table_arguments({"columns": ("N_test=Load, kN,D=Dia", "e="), "units": ()})
    assert arguments == {"sheet": None, "columns": {"N_test": "Load, kN", "D": "Dia", "e": ""}, "units": None}
    with pytest.raises(InputError, match="FIELD=VALUE"):
        table_arguments({"units": ("GPa",)})
