"""Warnings carry codes, by which results can be filtered."""

from pathlib import Path

import pytest

import cfst

SOUND = cfst.Specimen(id="sound", shape="circular", D=140, t=6, fy=355, fc=40)
THIN = SOUND.replace(id="thin", t=0.5)
SLIP = THIN.replace(id="slip", L=2000, e=0.02)


@pytest.fixture(params=["memory", "file"])
def results(request, tmp_path):
    solved = cfst.run([SOUND, THIN, SLIP], model="liang")
    if request.param == "memory":
        return solved
    solved.save(tmp_path / "results.h5")
    return cfst.load(tmp_path / "results.h5")


def test_each_warning_has_its_code(results):
    by_code = dict(zip(results["slip"].warning_codes, results["slip"].warnings, strict=True))
    assert by_code["doubtful_input"] == "e is under 0.5 mm; is it in m?"
    assert "D/t is over" in " ".join(results["thin"].warnings)
    assert "over_range" in results["thin"].warning_codes
    assert results["sound"].warning_codes == []


def test_filtering_by_code(results):
    assert results.warned().tolist() == [False, True, True]
    assert results.warned("doubtful_input").tolist() == [False, False, True]
    assert results.warned("may_fracture", "over_range").tolist() == [False, True, True]
    assert len(results[results.warned("may_fracture")]) == 0


def test_a_misspelt_code_is_refused_and_does_not_match_nothing(results):
    with pytest.raises(cfst.InputError, match="Did you mean 'over_range'"):
        results.warned("over-range")


def test_a_file_from_before_codes_does_not_pass_for_one_without_warnings():
    old = cfst.load(Path(__file__).parents[1] / "data" / "format-1-lateral.h5")
    assert old.warned().any()
    with pytest.raises(cfst.InputError, match="before warnings had codes"):
        old.warned("over_range")
