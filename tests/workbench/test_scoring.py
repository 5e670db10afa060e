"""Statistics and the scorecard, on numbers small enough to work out step by step."""

import math

import numpy as np
import pytest

from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.member import Rejected
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.scoring.peak_card import PeakCard
from cfst_validation.scoring.predictors import Predictions, measured_peaks
from cfst_validation.scoring.statistics import mean_interval, summarise

STUB = Specimen(shape="circular", D=140, t=4, fy=355, fc=40, N_test=100)


def scorecard(rows, **predicted):
    """A number is a prediction, and a word the status of a row that has none."""

    def predictions(values):
        status = np.array([value if isinstance(value, str) else "ok" for value in values], dtype=object)
        numbers = np.array([math.nan if isinstance(value, str) else value for value in values], dtype=float)
        blank = np.full(len(rows), "", dtype=object)
        return Predictions(measured_peaks(rows), numbers, status, status, blank, blank)

    return PeakCard(Batch.of(rows), {name: predictions(values) for name, values in predicted.items()})


def test_summary():
    summary = summarise([100, 100, 120, 50, math.nan], [100, 125, 80, math.nan, 10])
    assert (summary.n, summary.failed) == (3, 2)
    assert summary.mean == pytest.approx((1 + 0.8 + 1.5) / 3)
    assert summary.median == 1
    assert summary.cov == pytest.approx(math.sqrt((0.01 + 0.09 + 0.16) / 2) / 1.1)
    assert summary.mape == pytest.approx((0 + 25 + 100 / 3) / 3)
    assert summary.within_10 == pytest.approx(100 / 3)


def test_summary_of_one_row_and_of_none():
    assert summarise([100], [110]).within_10 == 100
    assert math.isnan(summarise([100], [110]).cov)
    assert summarise([], []).n == 0


def test_every_row_is_counted_once_in_every_grouping():
    rows = [STUB, STUB.replace(source="A"), STUB.replace(N_test=None), Rejected("bad", "t is missing"), STUB]
    card = scorecard(rows, a=[90, "not_covered", 90, "invalid_input", "no_convergence"])
    for by in (None, "shape", "member_type", "source"):
        counts = [
            sum(r[key] for r in card.statistics(by)) for key in ("n", "not_covered", "failed", "untested")
        ]
        assert counts == [1, 1, 2, 1]
    assert sum(record["rows"] for record in card.unscored()) == 4
    assert not card.complete


def test_skipping_the_hard_row_does_not_win_the_verdict():
    card = scorecard(
        [STUB] * 3, picky=[105, 105, "not_covered"], broad=[101, 101, 150], none=["not_covered"] * 3
    )
    assert [r["mape"] for r in card.statistics()[:2]] == pytest.approx([5, 52 / 3])
    assert [r["mape"] for r in card.statistics(common=True)] == pytest.approx([5, 1])
    assert "On the 2 tests that all score, broad has the least" in card.verdict()
    assert card.complete


def test_a_lead_from_one_programme_could_be_chance():
    rows = [STUB.replace(source=str(number // 10)) for number in range(60)]
    assert "could be chance" in scorecard(rows, a=[105] * 60, b=[150] * 10 + [104] * 50).verdict()
    assert "holds across" in scorecard(rows, a=[105] * 60, b=[150] * 10 + [106] * 50).verdict()
    assert "too few programmes" in scorecard(rows[:20], a=[105] * 20, b=[106] * 20).verdict()


def test_bias_and_worst():
    rows = [STUB.replace(id=str(fy), fy=fy) for fy in (200, 300, 400, 500, 600, 700)]
    card = scorecard(rows, a=[50, 50, 100, 100, 125, 250])
    (trend,) = card.bias()
    assert (trend["property"], trend["low_to"], trend["high_from"]) == ("fy", 300, 600)
    assert (trend["median_low"], trend["median_high"]) == pytest.approx((2, 0.6))
    assert [record["id"] for record in card.worst(2)] == ["700", "200"]


def test_the_interval_covers_the_true_mean_with_few_programmes():
    rng, programmes = np.random.default_rng(0), np.repeat(np.arange(8), 5)
    intervals = [mean_interval(rng.normal(size=8)[programmes], programmes) for _ in range(500)]
    assert 0.92 <= np.mean([low < 0 < high for low, high in intervals]) <= 0.98
