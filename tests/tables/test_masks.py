"""A pandas mask selects the cases that it names, or is refused."""

import pandas as pd
import pytest

import cfst


@pytest.fixture(scope="module")
def results():
    return cfst.run({"id": ["a", "b", "c"], "D": [300, 100, 200], "t": 5, "fy": 350, "fc": 40}, model="han")


def test_a_mask_in_order_or_indexed_by_id(results):
    frame = results.to_pandas()
    for rows in (frame, frame.set_index("id").sort_values("D")):
        assert results[rows.D > 150].id.tolist() == ["a", "c"]


def test_a_sorted_mask_is_refused_with_its_remedy(results):
    mask = results.to_pandas().sort_values("D").D > 250
    with pytest.raises(IndexError, match="sort_index"):
        results[mask]
    assert results[mask.sort_index()].id.tolist() == ["a"]


def test_na_in_a_mask_selects_nothing(results):
    assert results[pd.Series([True, pd.NA, False], dtype="boolean")].id.tolist() == ["a"]


def test_a_series_of_ids_or_positions_keeps_its_order(results):
    for values in (["c", "a"], [2, 0]):
        assert results[pd.Series(values, index=[7, 3])].id.tolist() == ["c", "a"]
