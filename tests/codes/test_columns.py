"""Formulas work on whole columns: a row must come out the same in any company, with coded warnings."""

import numpy as np
import pytest

import cfst
from cfst_fibre.specimens.batch import Batch
from cfst_validation.codes import METHODS
from cfst_validation.codes.method import Method
from cfst_validation.codes.roots import root_between

SQUARE = cfst.Specimen(shape="square", D=200, t=10, fy=300, fc=40, L=600)
CIRCLE = SQUARE.replace(shape="circular")
MIXED = [
    tube.replace(**changes)
    for tube in (SQUARE, CIRCLE, SQUARE.replace(shape="rectangular", B=120))
    for changes in (
        {},
        {"L": None},
        {"L": 5000, "Ec": 30_000, "forming": "welded"},
        {"L": 5000, "ends": "fixed"},
        {"t": 1.5, "fu": 400},
        {"t": 40, "fy": 800, "fc": 100},
        {"fc_type": "cube"},
        {"preload": 100},
        {"e": 30},
        {"e": 30, "t": 1.5, "L": 3000, "braced": True},
        {"e": 30, "fy": 690, "L": None},
        {"e": 30, "e_bottom": -10, "L": 3000},
    )
]


@pytest.mark.parametrize("method", METHODS)
def test_a_row_is_the_same_alone_as_in_a_table(method):
    options = {"method": method, "phi": 0.9, "phi_c": 0.6}
    together = cfst.capacity(MIXED, **options)
    assert "ok" in together.status
    for specimen, row in zip(MIXED, together, strict=True):
        (alone,) = cfst.capacity([specimen], **options)
        assert (row.status, row.message, row.warnings) == (alone.status, alone.message, alone.warnings)
        assert list(row.values) == list(alone.values)
        assert row.values == pytest.approx(alone.values, rel=1e-11)
        for name in ("N_max", "M_max", "N_design", "M_design"):
            assert getattr(row, name) == pytest.approx(getattr(alone, name), rel=1e-11, nan_ok=True)


def test_a_row_shows_nothing_of_a_branch_that_it_does_not_take():
    results = cfst.capacity([SQUARE, SQUARE.replace(L=4000), SQUARE.replace(e=5)], method="aij")
    stub, column, refused = results
    assert list(stub.values) == ["fc_used", "F", "N_u1"]
    assert list(column.values) == [*stub.values, "lambda_steel", "lambda_concrete", "N_u3"]
    assert refused.values == {}
    assert results.to_pandas()["N_u3"].isna().tolist() == [True, False, True]
    assert "N_u3" not in cfst.capacity([SQUARE, SQUARE], method="aij").to_pandas()


@pytest.mark.parametrize(
    ("method", "specimen", "codes"),
    [
        ("ec4", SQUARE, []),
        ("ec4", SQUARE.replace(fy=200, fc=60), ["under_range", "over_range"]),
        ("ec4", SQUARE.replace(bow=1, unmodelled="heat | ribs"), ["unmodelled", "input_ignored"]),
        ("ec4", SQUARE.replace(L=4000, ends="fixed"), ["input_assumed"]),
        ("ec4", CIRCLE.replace(L=None), ["input_assumed"]),
        ("as5100", SQUARE.replace(L=4000), ["input_assumed"]),
        ("aci", SQUARE.replace(L=4000), ["buckling_left_out"]),
        ("sakino", SQUARE.replace(shape="rectangular", B=180), ["other_shape"]),
        ("gjb4142", SQUARE.replace(t=14, fy=800, fc=100), ["over_range"]),
    ],
)
def test_each_warning_has_a_code_and_is_given_once(method, specimen, codes):
    found = cfst.capacity(specimen, method=method, phi=0.9, phi_c=0.9)
    assert found.warning_codes == codes
    assert len(found.warnings) == len(codes)


def test_rows_are_filtered_by_code():
    rows = [SQUARE, SQUARE.replace(fy=200, fc=60), SQUARE.replace(bow=1), SQUARE.replace(bow=1, preload=9)]
    results = cfst.capacity(rows, method="ec4")
    codes = ["", "under_range over_range", "input_ignored", ""]
    assert results.warning_codes.tolist() == results.to_pandas()["warning_codes"].tolist() == codes
    assert results.warned().tolist() == [False, True, True, False]
    assert results.warned("over_range", "unmodelled").tolist() == [False, True, False, False]
    with pytest.raises(cfst.CfstError, match="Did you mean 'over_range'"):
        results.warned("over-range")


def test_a_row_can_be_found_again_in_its_table():
    results = cfst.capacity([SQUARE, SQUARE], method="ec4")
    assert (results.index(results[1]), results.count(results[1])) == (1, 1)
    assert cfst.capacity(SQUARE, method="ec4") not in results


def test_reliability_rows_carry_codes_and_the_unit_of_what_was_measured():
    stubs = [SQUARE.replace(fy=fy, N_test=4000) for fy in (300, 400, 500)]
    beam = SQUARE.replace(setup="beam", L=2000)
    result = cfst.reliability([*stubs, beam.replace(M_test=200), beam.replace(H_test=400)], method="ec4")
    table = result.to_pandas(rows=True, units="us")
    assert table["warning_codes"].tolist() == ["", "", "over_range", "", ""]
    assert result.rows[2].warning_codes == "over_range"
    assert table["unit"].tolist()[2:] == ["kip", "kip·ft", "kip"]
    assert table["measured"].tolist()[3:] == pytest.approx([200 / 1.355818, 400 / 4.448222])


def test_tables_are_evaluated_without_an_object_for_each_row(monkeypatch):
    def forbidden(*arguments, **named):
        raise AssertionError("a row became an object")

    table = {"shape": "square", "D": 200, "t": [8, 9, 10], "fy": 300, "fc": 40, "N_test": [3300, 3400, 3700]}
    monkeypatch.setattr(Batch, "row", forbidden)
    monkeypatch.setattr(cfst.Specimen, "__post_init__", forbidden)
    monkeypatch.setattr(cfst.Capacity, "__init__", forbidden)
    results = cfst.capacity(table, method="ec4")
    assert results.to_pandas()["N_max"][2] == pytest.approx(7600 * 0.3 + 32_400 * 0.04)
    assert "3 of 3 rows computed" in repr(results)
    assert cfst.reliability(table, method="ec4").groups["rectangular stubs"].n == 3
    assert "3 of 3 tests" in cfst.column_curves(SQUARE, method="ec4", tests=table).notes[-1]


def test_a_new_formula_declares_its_units_and_never_passes_off_nan(monkeypatch):
    def axial(s, factors, work):
        work.note(N_sides=4.0)
        work.note_force(squash=s.As * s.fy)
        return s.As * s.fy * np.sqrt(2 - s.fy / 300)

    monkeypatch.setitem(METHODS, "new", Method(name="new", source="", range="", checked="", axial=axial))
    table = cfst.capacity([SQUARE, SQUARE.replace(fy=690)], method="new").to_pandas(units="us")
    assert (table["N_sides"][0], table["squash (kip)"][0]) == pytest.approx((4, 2280 / 4.448222))
    assert table["message"].tolist() == ["", "new: the formula has no answer"]


def test_roots_are_found_for_each_row_that_has_one():
    cubes = np.array([1e-6, 2.0, 125.0, 2000.0, np.nan])
    with np.errstate(all="ignore"):
        smooth = root_between(lambda x: x**3 - cubes, 0.0, np.full(5, 10.0))
        step = root_between(lambda x: np.sign(x - np.pi), np.zeros(1), np.full(1, 10.0))
    assert smooth == pytest.approx([0.01, 2 ** (1 / 3), 5, np.nan, np.nan], abs=2e-13, nan_ok=True)
    assert step == pytest.approx([np.pi], abs=2e-13)
