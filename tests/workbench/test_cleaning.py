"""Synthetic records with known faults must come back as the curve they were made from."""

import numpy as np
import pytest

from cfst_common.errors import InputError
from cfst_validation.curves.cleaning import clean_curve
from cfst_validation.curves.gap import shared_rms_percent
from cfst_validation.curves.measures import measures

CORNERS = ([0, 0.002, 0.004, 0.02], [0, 800, 1000, 700])


def record(points=401):
    x = np.linspace(0, 0.02, points)
    return x, np.interp(x, *CORNERS)


def gap(x, N):
    """The greatest distance from the true curve, in kN."""
    return np.abs(N - np.interp(x, *CORNERS)).max()


def with_loop(x, N, at, points=20):
    back = np.r_[np.linspace(0, 1, points)[1:], np.linspace(1, 0, points)[1:-1]]
    return np.insert(x, at + 1, x[at] - back * N[at] / 4e5), np.insert(N, at + 1, N[at] * (1 - back))


@pytest.mark.parametrize("points", [6, 41, 401])
def test_a_clean_record_is_untouched(points):
    x, N, notes = clean_curve(*record(points))
    assert notes == []
    np.testing.assert_array_equal((x, N), record(points))


def test_a_sharp_peak_in_an_uneven_digitised_curve_is_untouched():
    x = np.r_[0, np.sort(np.random.default_rng(0).uniform(0, 0.02, 80))]
    N = np.interp(x, [0, 0.003, 0.005, 0.02], [0, 1200, 500, 450])
    assert clean_curve(x, N)[2] == []


@pytest.mark.parametrize(("x_sign", "N_sign"), [(-1, 1), (1, -1), (-1, -1)])
def test_negative_compression(x_sign, N_sign):
    x, N = record()
    *curve, notes = clean_curve(x_sign * x, N_sign * N)
    np.testing.assert_allclose(curve, (x, N))
    assert len(notes) == (x_sign < 0) + (N_sign < 0)
    assert all("sign" in note for note in notes)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("order", "word"),
    [(np.arange(401)[::-1], "Reversed"), (np.random.default_rng(1).permutation(401), "Sorted")],
)
def test_rows_out_of_order(order, word, sign):
    x, N = record()
    *curve, notes = clean_curve(sign * x[order], sign * N[order])
    np.testing.assert_allclose(curve, (x, N))
    assert word in notes[0]


def test_unloading_loops_and_the_final_unloading_are_dropped():
    x, N = with_loop(*with_loop(*record(), 200), 60)
    x, N, notes = clean_curve(np.r_[x, 0.019, 0.01825], np.r_[N, 300, 0])
    np.testing.assert_allclose((x, N), record())
    assert "3 unloading branches" in notes[0]


def test_repeated_abscissae_are_averaged():
    x, N = record(21)
    x, N, notes = clean_curve(np.insert(x, 10, [x[10], x[10]]), np.insert(N, 10, [N[10] + 5, N[10] - 5]))
    np.testing.assert_allclose((x, N), record(21))
    assert "Merged 2 points" in notes[0]


def test_a_vertical_fall_keeps_its_peak():
    _, N, _ = clean_curve(np.array([0, 1, 2, 3, 3, 4, 5.0]), np.array([0, 100, 200, 300, 150, 140, 130.0]))
    assert N.max() == 300


def test_slack_is_removed_unless_kept():
    x, N = record()
    toe = x + 0.0006 * np.sqrt(np.minimum(x / 0.0003, 1))
    x, N, notes = clean_curve(toe, N)
    assert gap(x, N) < 1e-6
    assert "slack of 0.0006" in notes[0]
    assert clean_curve(toe, record()[1], keep=["slack"])[0][-1] == pytest.approx(0.0206)


@pytest.mark.parametrize("offset", [-0.05, -0.001, 0.001, 0.05])
def test_a_gauge_that_was_not_zeroed(offset):
    x, N = record()
    x, N, notes = clean_curve(x + offset, N)
    assert gap(x, N) < 1e-6
    assert x[-1] == pytest.approx(0.02)
    assert f"{offset:g}" in notes[0]


def test_a_curve_that_softens_from_the_start_has_no_slack():
    x = np.linspace(0, 30, 100)
    assert clean_curve(x, 500 * x / (x + 4))[2] == []


def test_spikes_and_gaps_are_dropped():
    x, N = record()
    N[100], N[150], x[200], N[300] = 9999, 0, 5.0, np.nan
    x, N, notes = clean_curve(x, N)
    assert len(x) == 397
    assert gap(x, N) < 1e-6
    assert "1 point with a value missing" in notes[0]
    assert "3 points" in notes[1]


@pytest.mark.parametrize("seed", range(12))
def test_every_fault_at_once(seed):
    rng = np.random.default_rng(seed)
    x, N = with_loop(*record(2001), int(rng.integers(300, 1800)), 60)
    x = np.round(x + 0.0005 * np.minimum(x / 0.0002, 1) + rng.normal(0, 1e-5, len(x)), 5)
    x, N, notes = clean_curve(-x, -(N + rng.normal(0, 10, len(N))))
    assert x[0] == 0
    assert np.all(np.diff(x) > 0)
    found = measures((x, N), record())
    assert abs(found["N_max"].error) < 1
    assert abs(found["stiffness"].error) < 4
    assert abs(found["energy"].error) < 0.7
    assert shared_rms_percent((x, N), record()) < 0.7
    for word in ("sign", "1 unloading branch", "Smoothed", "slack"):
        assert word in " ".join(notes)


@pytest.mark.parametrize(
    ("x", "N", "words"),
    [
        ([0, 1], [0, 1], "at least 4"),
        ([1] * 5, range(5), "deformation never changes"),
        (range(5), [0] * 5, "load never changes"),
        (range(5), range(4), "one length"),
    ],
)
def test_unusable_records(x, N, words):
    with pytest.raises(InputError, match=words):
        clean_curve(np.array(x), np.array(N))


def test_measures_of_straight_lines():
    x, N = record()
    found = measures((x, N), (x, 1.1 * N))
    assert found["N_max"].measured == 1000
    assert found["deformation_peak"].measured == pytest.approx(0.004)
    assert found["stiffness"].measured == pytest.approx(800 / 0.002)
    assert found["ductility"].measured == pytest.approx(0.012 / 0.004)
    assert found["energy"].measured == pytest.approx(0.8 + 1.8 + 13.6)
    assert [measure.error for measure in found.values()] == pytest.approx([10, 0, 10, 0, 10], abs=1e-9)


def test_whole_curve_error_and_energy_stop_where_the_prediction_does():
    measured, predicted = (
        (np.array([0, 2.0]), np.array([0, 100.0])),
        (np.array([0, 1.0]), np.array([0, 80.0])),
    )
    assert shared_rms_percent(measured, predicted) == pytest.approx(30 / np.sqrt(3))
    found = measures(measured, predicted)
    assert (found["energy"].measured, found["energy"].predicted) == (25, 40)
    assert np.isnan(found["ductility"].measured)


def test_noise_in_a_long_record_does_not_set_the_peak():
    x, N = record(200_001)
    _, N, _ = clean_curve(x, N + np.random.default_rng(0).normal(0, 10, len(N)))
    assert N.max() == pytest.approx(1000, rel=0.003)
