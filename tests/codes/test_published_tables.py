"""The formulas against the values that the papers print."""

import numpy as np
import pytest

import cfst


def printed_column(column):
    tests = [s for s in cfst.paper_tests() if s.extra.get(column)]
    return tests, np.array([float(s.extra[column]) for s in tests])


@pytest.mark.parametrize("method", ["sans", "ec4"])
def test_dundu_table_4(method):
    tests, printed = printed_column(f"paper_N_{method}")
    difference = 100 * (cfst.capacity(tests, method=method).N_max / printed - 1)
    assert len(tests) == 29
    off = {s.id: round(d, 1) for s, d in zip(tests, difference, strict=True) if not abs(d) <= 0.3}
    assert off == {"S2-13": -1.4, "S2-14": 2.1}


@pytest.mark.parametrize(
    ("method", "column", "tolerance"),
    [("aisc-360-10", "paper_ratio_aisc", 0.02), ("liang", "paper_ratio_liang", 0.01)],
)
def test_zhou_table_8(method, column, tolerance):
    tests, printed = printed_column(column)
    ratio = cfst.capacity(tests, method=method).N_max / [s.N_test for s in tests]
    assert len(tests) == 15
    assert ratio == pytest.approx(printed, abs=tolerance)


def test_han_section_capacity_has_the_mean_of_table_3():
    tests = [s for s in cfst.paper_tests() if s.extra.get("paper_DI_test")]
    ratio = cfst.capacity(tests, method="han").N_max / [s.N_test for s in tests]
    assert len(tests) == 20
    assert ratio.mean() == pytest.approx(0.997, abs=0.002)
    assert ratio.std() / ratio.mean() == pytest.approx(0.047, abs=0.002)


def test_closed_forms_are_the_peaks_of_their_fibre_models():
    # Sakino's steel has yielded by the time this concrete peaks; Liang's neither hardens nor softens.
    stub = cfst.Specimen(shape="circular", D=200, t=6, fy=300, fc=40)
    for name in ("liang", "sakino"):
        fibre = cfst.simulate(stub, model=name).N_max
        assert cfst.capacity(stub, method=name).N_max == pytest.approx(fibre, rel=1e-3)
