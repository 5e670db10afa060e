"""Encodings, separators, layouts and bad rows. All tables here are made up."""

import random
import subprocess
import sys
import tracemalloc

import pytest

from cfst.reading.specimens import as_rows, paper_tests, read_specimens, stream_specimens
from cfst_common.errors import InputError
from cfst_fibre.specimens.member import Rejected
from cfst_fibre.specimens.specimen import Specimen

HEAD = "id,D,t,fy,fc,L,N_test\n"
A, B = "A,140.5,2.225,350,40,1500,1114\n", "B,200,5,300,30.5,600,900\n"
EXPECTED = [
    Specimen(id="A", shape="circular", D=140.5, t=2.225, fy=350, fc=40, L=1500, N_test=1114),
    Specimen(id="B", shape="circular", D=200, t=5, fy=300, fc=30.5, L=600, N_test=900),
]
PLAIN = HEAD + A + B


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", "  "),
        PLAIN.replace(",", ", "),
        PLAIN.replace("\n", ",\r\n"),
        HEAD + (A + B).replace("\n", ",\n"),
        PLAIN.replace("\n", "\r"),
        "sep=;\n" + PLAIN.replace(",", ";"),
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace(",", ";").replace(".", ",").replace("1114", "1.114").replace("1500", "1\u00a0500,0"),
        PLAIN.replace("1114", '"1,114"'),
        PLAIN.replace("1114", "1114*").replace("1500", "1.5 m").replace("350", "３５０"),
        "Stub tests, 2019\nExported by,rig 2\n\n" + HEAD + "\n" + A + " \n,,,\n" + B,
        ",Geometry,,Materials,,,\n" + HEAD + ",mm,mm,MPa,MPa,mm,kN\n" + A + B,
        HEAD + A + HEAD + B,
        HEAD + "Series A\n" + A + B + "Mean,170,3.6,325,35,1050,1007\nNote: D, t, L in mm\n",
        PLAIN + "D = diameter,t = thickness,fy = yield stress\n",
        "Specimen,Size (mm),,Strength (MPa),,L (m),Test\n,D,t,fy,fc,,N (kN)\n"
        + (A + B).replace("1500", "1.5").replace("600", "0.6"),
        "Ref No,Dia.,Thick,Yield,Conc,Length,Test\n,D,t,fy,fcyl,L,Nmax\n,mm,mm,MPa,MPa,mm,kN\n" + A + B,
        '"id","D\n(mm)",t,fy,fc,L,N_test\n' + A + B,
        "|id|D|t|fy|fc|L|N_test|\n|---|---|---|---|---|---|---|\n"
        + "".join(f"|{row.strip().replace(',', '|')}|\n" for row in (A, B)),
    ],
)
def test_same_table_written_another_way(read, text):
    assert list(read(text)) == EXPECTED


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8-sig", "Größe"),
        ("utf-16", "试件"),
        ("utf-16-le", "Größe"),
        ("utf-16-be", "Größe"),
        ("cp1252", "Größe"),
        ("cp1252", "Müller’s"),
        ("gbk", "试件一"),
        ("gbk", "Φ108"),
    ],
)
def test_encoding(text_file, encoding, name):
    table = read_specimens(text_file(PLAIN.replace("A,", f"{name},"), encoding))
    assert [row.id for row in table] == [name, "B"]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("X,abc,5,350,40,600,900", "D = 'abc' is not a number"),
        ("X,200,,350,40,600,900", "t is missing"),
        ("X,200,120,350,40,600,900", "t = 120 mm leaves no core"),
        ("X,200,5,50,40,600,900", "fy = 50 is outside"),
        ("X,200,5,350,40,NaN,900", "L = 'NaN' is not a number"),
        ("X,200,5,350,40,inf,900", "L = inf is not a finite"),
        ("X,200,5,350,40,600-900,900", "L = '600-900' is not a number"),
        ("X,200,5,350,40,600 kN,900", "not a known unit of length"),
        ("X,200,5,350,40,600,900²", "N_test = '900²' is not a number"),
        ("X,200,5,350,40,1,500,900", "it has 8 cells"),
        ("X,200,5,350,40", "it has 5 cells"),
        ('X,"200,5,350,40,600,900', "is not a number"),
        ("X,a,b,c,d,e,f", "D = 'a' is not a number"),
        ("X1,,,,,,", "D is missing"),
    ],
)
def test_bad_row_keeps_its_place(read, row, cause):
    first, bad, last = read(HEAD + A + row + "\n" + B)
    assert [first, last] == EXPECTED
    assert isinstance(bad, Rejected)
    assert bad.id.startswith("X")
    assert "tests.csv, row 3: " in bad.message
    assert cause in bad.message


def test_a_separator_that_nothing_settles_is_refused(read):
    (row,) = read("D;t;fy;fc;N_test\n200;5;350;40;1,114\n")
    assert "could be 1114 or 1.114" in row.message


def test_a_specimen_may_be_named_like_a_statistic(read):
    table = read("id,shape,D,t,fy,fc\nSD,square,200,5,350,40\nMean,,200,5,350,40\n")
    assert [row.id for row in table] == ["SD"]


def test_a_lost_depth_does_not_make_a_square(read):
    table = read("b,h,t,fy,fc\n100,200,5,350,40\n100,,5,350,40\n")
    assert "D is missing" in table[1].message


def test_a_title_that_contradicts_the_inferred_shape(read):
    text = "Square columns\n\n" + PLAIN
    assert "shape is missing" in read(text)[0].message
    assert read(text, columns={"shape": "square"})[0].shape == "square"


def test_text_rows_are_reported_and_citations_become_sources(read):
    table = read(HEAD + "First Lab (1967)\n" + A + "Second Lab,1998\n" + B + "* cracked early\n")
    assert [row.source for row in table] == ["First Lab (1967)", "Second Lab 1998"]
    assert "row 6 '* cracked early'" in "\n".join(table.notes)


def test_source_written_once_runs_on_and_rows_get_ids(read):
    table = read("Reference,D,t,fy,fc\nOne,200,5,350,40\n,200,5,350,40\nTwo,200,5,350,40\n")
    assert [(row.id, row.source) for row in table] == [
        ("specimen-1", "One"),
        ("specimen-2", "One"),
        ("specimen-3", "Two"),
    ]


def test_a_second_table_has_its_own_columns(read):
    table = read(PLAIN + "\nBox columns\nid,fc,fy,H (cm),B (cm),t (cm)\nC,40,350,20,10,0.5\n")
    assert list(table[:2]) == EXPECTED
    assert table[2] == Specimen(id="C", shape="rectangular", D=200, B=100, t=5, fy=350, fc=40)


def test_sheets(workbook):
    rows = [["D", "t", "fy", "fc"], [200, 2.225, 350, 40]]
    path = workbook({"Read me": [["Made-up tests"], ["D", "diameter"]], "Data": rows})
    assert read_specimens(path)[0].t == 2.225
    path = workbook({"One": rows, "Two": [["B", "t", "fy", "fc"], [100, 5, 350, 40]]})
    with pytest.raises(InputError, match="choose one of 'One', 'Two' with --sheet"):
        read_specimens(path)
    with pytest.raises(InputError, match="Did you mean 'Two'"):
        read_specimens(path, sheet="Twoo")
    assert read_specimens(path, sheet="two")[0].shape == "square"
    assert [row.id for row in read_specimens(path, sheet="all")] == ["One-1", "Two-1"]


def test_merged_cells_hold_for_every_row(workbook):
    rows = [
        ["Label", "Steel tube", None, None, None, "Concrete", None, "Eccentricity (cm)", None, "L"],
        [None, "D", "t", "fy", "E (GPa)", "fcu", "E (GPa)", "top", "bottom", None],
        ["A", 200, 5, 350, 205, 40, 30, 2, -1, 2000],
        ["B", 200, 4, None, 205, 40, 30, 3, None, None],
    ]

    def merge(book):
        for cells in ("A1:A2", "B1:E1", "F1:G1", "H1:I1", "J1:J2", "D3:D4", "J3:J4", "H4:I4"):
            book["Data"].merge_cells(cells)

    a, b = read_specimens(workbook({"Data": rows}, merge))
    assert (a.id, a.Es, a.Ec, a.fc_type, a.e, a.e_bottom) == ("A", 205_000, 30_000, "cube", 20, -10)
    assert (b.fy, b.L, b.e, b.e_bottom) == (350, 2000, 30, 30)


def test_a_formula_with_no_value_is_not_a_blank(workbook):
    (row,) = read_specimens(workbook({"Data": [["D", "t", "fy", "fc", "L"], [200, 5, 350, 40, "=10*A2"]]}))
    assert "sheet 'Data', row 2: L" in row.message
    assert "formula with no stored value" in row.message


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"\n\n", "no specimens"),
        (HEAD.encode(), "no specimens"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "old .xls"),
        (b"PK\x03\x04" + bytes(99), "damaged"),
        (random.Random(1).randbytes(5000), "neither a text table"),
        (b"x" * 200_000, "line longer than the limit"),
        (b"a," * 2000, "1,000 columns"),
        (b"\n" * 10_100_000, "10,000,000 rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unusable_file(tmp_path, content, message):
    (tmp_path / "bad.csv").write_bytes(content)
    with pytest.raises(InputError, match=f"bad.csv.*{message}"):
        read_specimens(tmp_path / "bad.csv")


def test_damage_never_crashes_nor_miscounts(text_file):
    rng = random.Random(4)
    pieces = [*',;"\n\t .-e0/()%×\0', "", "mm", "nan", "1e999", HEAD, "Mean"]
    readable = 0
    for _ in range(300):
        text = list(HEAD + ",mm,mm,MPa,MPa,mm,kN\n" + (A + B) * 2)
        for _ in range(rng.randint(1, 6)):
            text[rng.randrange(len(text))] = rng.choice(pieces)
        try:
            stream = stream_specimens(text_file("".join(text)))
        except InputError:
            continue
        readable += 1
        assert len(list(stream)) == len(stream)
    assert readable > 100


def test_streaming_memory_does_not_grow_with_the_rows(text_file):
    def peak(count):
        path = text_file(HEAD + A * count)
        tracemalloc.start()
        assert sum(len(chunk.batch()) for chunk in stream_specimens(path).chunks(1000)) == count
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    assert peak(20_000) < 1.5 * peak(4_000)


def test_plain_csv_needs_no_heavy_import(text_file):
    code = (
        "import sys, cfst; cfst.read_specimens(sys.argv[1]);"
        "print({'openpyxl', 'charset_normalizer'} & set(sys.modules))"
    )
    output = subprocess.check_output([sys.executable, "-c", code, text_file(PLAIN)], encoding="utf-8")
    assert output.strip() == "set()"


def test_paper_tests():
    tests = paper_tests()
    assert len(tests) == len({test.id for test in tests}) == 115
    assert all(isinstance(test, Specimen) and test.source and test.N_test for test in tests)
    zhou = next(test for test in tests if test.id == "C140-1")
    assert (zhou.D, zhou.t, zhou.fy, zhou.N_test) == (141.42, 2.35, 734, 1588)  # Zhou's Tables 2 and 6


def test_as_rows(text_file):
    assert list(as_rows(text_file(PLAIN))) == as_rows(iter(EXPECTED)) == EXPECTED
    assert as_rows(EXPECTED[0]) == EXPECTED[:1]
    with pytest.raises(InputError, match="not int"):
        as_rows([200])
    with pytest.raises(InputError, match="describe a table"):
        as_rows(None, sheet="Data")
