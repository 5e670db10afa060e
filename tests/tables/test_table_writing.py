import csv

import numpy as np
import openpyxl
import pandas as pd
import pytest

import cfst
from cfst.cli.options.tables import TableOptions
from cfst.cli.options.units import UnitOptions
from cfst.output import table_files as writing
from cfst.output.table_files import write_table
from cfst_common.errors import InputError


def test_blanks_numbers_and_formulas(tmp_path):
    row = [None, np.nan, np.float64(-0.1), 3, "-15.5", "试件, 1", "=1+1", "+A1", "-1+A1", " @SUM(A1)", "\tx"]
    write_table(tmp_path / "out.csv", ["=id"], [row])
    with open(tmp_path / "out.csv", encoding="utf-8-sig", newline="") as file:
        header, cells = csv.reader(file)
    assert header == ["'=id"]
    assert cells == ["", "", "-0.1", "3", "-15.5", "试件, 1", "'=1+1", "'+A1", "'-1+A1", "' @SUM(A1)", "'\tx"]


@pytest.mark.parametrize(("suffix", "delimiter"), [(".csv", ","), (".tsv", "\t")])
@pytest.mark.parametrize("block", [2, 7, 1 << 20])
@pytest.mark.parametrize(("last", "mark"), [("plain", b""), ("试件 ξ", b"\xef\xbb\xbf")])
def test_only_text_that_is_not_ascii_is_marked(last, mark, block, suffix, delimiter, tmp_path, monkeypatch):
    monkeypatch.setattr(writing, "_BLOCK_BYTES", block)
    rows = [[f"row {n}", str(n)] for n in range(50)] + [[last, "50"]]
    write_table(path := tmp_path / f"out{suffix}", ["id", "n"], rows)
    lines = "".join(delimiter.join(row) + "\r\n" for row in [["id", "n"], *rows])
    assert path.read_bytes() == mark + lines.encode()


def test_a_marked_table_reads_back(tmp_path):
    tube = cfst.Specimen(id="试件-1", shape="circular", D=200, t=5, fy=355, fc=40)
    cfst.run([tube]).to_table(path := tmp_path / "out.csv", columns=["id", "shape", "D", "t", "fy", "fc"])
    assert path.read_bytes().startswith(b"\xef\xbb\xbfid,")
    assert pd.read_csv(path)["id"].tolist() == ["试件-1"]
    assert [(row.id, row.D) for row in cfst.read_specimens(path)] == [("试件-1", 200)]


def test_a_workbook_keeps_text_as_text_and_numbers_as_numbers(tmp_path):
    row = ["=1+1", "#N/A", "007", "a\x07b", np.float64(-0.1), np.int64(3), np.True_, np.nan, np.inf]
    write_table(tmp_path / "out.XLSX", ["=id", *"abcdefgh"], [row])
    header, cells = openpyxl.load_workbook(tmp_path / "out.XLSX").active.iter_rows()
    assert [cell.value for cell in cells] == ["=1+1", "#N/A", "007", "a\ufffdb", -0.1, 3, True, None, "inf"]
    assert {cell.data_type for cell in (header[0], *cells[:4])} == {"s"}


@pytest.mark.parametrize(("count", "sheets"), [(0, [[]]), (2, [[0, 1]]), (5, [[0, 1], [2, 3], [4]])])
def test_rows_beyond_a_sheet_go_on_to_the_next(tmp_path, monkeypatch, count, sheets):
    monkeypatch.setattr(writing, "SHEET_ROWS", 3)
    write_table(tmp_path / "out.xlsx", ["n"], ([n] for n in range(count)))
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert [[cell.value for cell in sheet["A"]] for sheet in book] == [["n", *rows] for rows in sheets]


def test_latex_is_escaped(tmp_path):
    rows = [[r"\input{x} 5% & $", -1.23456], ["[a]\n\nb_1", 12345.6], ["", 2.5e-6], ["ξ", np.nan]]
    write_table(tmp_path / "out.tex", ["id", "N_max"], rows)
    assert (tmp_path / "out.tex").read_text(encoding="utf-8").splitlines() == [
        r"\begin{tabular}{lr}",
        r"\hline",
        r"id & N\_max \\",
        r"\hline",
        r"\textbackslash{}input\{x\} 5\% \& \$ & $-$1.235 \\",
        r"{[}a{]} b\_1 & 12346 \\",
        r" & $2.5 \times 10^{-6}$ \\",
        r"$\xi$ &  \\",
        r"\hline",
        r"\end{tabular}",
    ]


def test_a_name_never_promises_another_format(tmp_path):
    with pytest.raises(InputError, match=r"cannot be written as \.xls;"):
        write_table(tmp_path / "out.xls", ["a"], [])


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx", "out.tex"])
def test_a_failed_write_leaves_the_old_file(tmp_path, name):
    def rows():
        yield [1]
        raise KeyboardInterrupt

    path = tmp_path / name
    path.write_text("old", encoding="utf-8")
    with pytest.raises(KeyboardInterrupt):
        write_table(path, ["a"], rows())
    assert path.read_text(encoding="utf-8") == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_map_and_units_flags():
    def table_arguments(columns=(), units=()):
        stated = UnitOptions(units=units, output_units=None)
        return TableOptions(sheet=None, columns=columns, units=stated).arguments()

    arguments = table_arguments(columns=("N_test=Load, kN,D=Dia", "e="))
    assert arguments == {"sheet": None, "columns": {"N_test": "Load, kN", "D": "Dia", "e": ""}, "units": None}
    with pytest.raises(InputError, match="FIELD=VALUE"):
        table_arguments(units=("GPa",))


def test_text_that_is_guarded_as_no_formula_reads_back_as_it_was(tmp_path):
    names = ["-A1", "=B2", "'C3"]
    tube = {"shape": "circular", "D": 140, "t": 4, "fy": 355, "fc": 40}
    cfst.run([tube | {"id": name, "note": name} for name in names], model="han").to_table(tmp_path / "r.csv")
    assert "'=B2" in (tmp_path / "r.csv").read_text(encoding="utf-8")
    read = cfst.read_specimens(tmp_path / "r.csv")
    assert [s.id for s in read] == [s.extra["note"] for s in read] == names
