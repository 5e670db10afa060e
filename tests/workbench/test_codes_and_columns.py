"""Scores carry each test's warning codes, and come from a table's columns."""

import numpy as np
import pytest

import cfst
from cfst.results.anchored import Anchored
from cfst_fibre.specimens.batch import Batch
from cfst_validation.properties import properties_of
from cfst_validation.scoring.predictors import peak_kinds

PLAIN = cfst.Specimen(id="plain", shape="circular", D=140, t=4, fy=355, fc=40, L=420, N_test=1400)
ODD = PLAIN.replace(id="odd", unmodelled="studs")
TABLE = {"id": ["a", "b", "c"], "D": 140, "t": [4, 5, 90], "fy": 355, "fc": 40, "N_test": [1400, 1600, 1]}


def test_each_table_of_peaks_has_the_codes():
    scored = cfst.validate([PLAIN, ODD], model="han")
    fitted = cfst.fit([PLAIN, ODD], model="han", parameters="fc_factor")
    for table in (scored.predictions(), fitted.predictions()):
        assert [row["warning_codes"] for row in table] == ["", "unmodelled"]
    _, headings, plain, odd, *_ = Anchored([PLAIN, ODD], cfst.get_model("han")).to_text().splitlines()
    start = headings.index("warning_codes")
    assert [plain[start:], odd[start:]] == ["", "unmodelled"]


def test_a_prediction_that_ends_early_adds_its_code():
    curve = {"strain": [0, 0.001, 0.002, 0.01, 0.8], "N": [0, 900, 1300, 1400, 1400]}
    found = cfst.compare(curve, ODD, model="han")
    assert found.warning_codes == {"han": ["unmodelled", "ends_early"]}
    assert "62 % of the way" in found.warnings["han"][1] and found.warnings["han"][1] in found.cautions
    assert found.to_pandas("warnings")["warning_codes"].tolist() == ["unmodelled ends_early"]

    column = ODD.replace(L=2000, e=20, N_test=None)
    curve = {"um": [0, 5, 10, 20, 900], "N": [0, 400, 600, 650, 100]}
    (row,) = cfst.validate(column, model="han", curves={"odd": curve}).curve_scores()
    assert row["warning_codes"] == "unmodelled ends_early" and "keeps its last load" in row["warnings"]


def test_laws_have_a_code_for_each_warning():
    assert cfst.laws(PLAIN, model="han").warning_codes == ()
    found = cfst.laws(PLAIN.replace(fc=220), model="calibrated-1")
    assert found.warning_codes == ("over_range", "laws_read_loading") and len(found.warnings) == 2


def test_a_law_is_not_taken_for_fitted_because_of_its_name():
    def calibrated_by_eye(strain, specimen):
        return np.clip(specimen.Es * strain, -specimen.fy, specimen.fy)

    han = cfst.get_model("han")
    assert cfst.validate(PLAIN, model=han.replace(steel=calibrated_by_eye)).cautions == []
    (caution,) = cfst.validate(PLAIN, model=han.replace(bow="calibrated-1")).cautions
    assert "derives from a model that was fitted" in caution


def test_a_table_is_scored_without_an_object_for_each_row(monkeypatch):
    monkeypatch.setattr(Batch, "row", lambda *_: pytest.fail("a row was made into an object"))
    found = cfst.validate(TABLE, model="han")
    assert [row["status"] for row in found.predictions()] == ["ok", "ok", "invalid_input"]
    assert np.isnan(found.predictions()[2]["measured"])
    assert cfst.fit(TABLE, model="han", parameters="fc_factor").statistics()[0]["n"] == 2
    with pytest.warns(UserWarning, match="left out of the anchoring: c"):
        cfst.anchor(TABLE)


def test_a_batchs_properties_are_those_of_its_specimens():
    box = PLAIN.replace(shape="rectangular", D=200, B=100, fc_type="cube", L=700)
    specimens = [
        PLAIN,
        PLAIN.replace(filled=False, fc=0, L=None, N_test=None, M_test=30),
        PLAIN.replace(shape="double-tube", Di=60, ti=3, fci=90, e=-5, e_lateral_bottom=12),
        box,
        box.replace(braced=True),
        box.replace(ends="flat"),
        box.replace(setup="beam", L=2000, M_test=50),
        box.replace(setup="cantilever", L=2000, M_test=50, H_test=25),
    ]
    batch = Batch.of(specimens)
    found = properties_of(batch)
    for name in ("member_type", "is_stub", "buckling_depth", "e_max", "As", "Ac", "fy"):
        assert getattr(found, name).tolist() == pytest.approx([getattr(s, name) for s in specimens]), name
    assert found.fc == pytest.approx([s.strengths.cylinder if s.filled else 0 for s in specimens])
    assert "".join(peak_kinds(batch)) == "NMNNNNMH"
