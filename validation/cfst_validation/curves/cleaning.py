"""Turn a raw test record into a loading curve or a set of loops, and state every change."""

from collections.abc import Collection
from itertools import pairwise
from numbers import Real

import numpy as np
from scipy.optimize import isotonic_regression

from cfst_common.arrays import Array
from cfst_common.errors import InputError, unknown_name
from cfst_validation.curves.noise import (
    FEWEST_TO_FILTER,
    filtered,
    filtered_by_leg,
    is_noisy,
    jitters,
    noise_in,
)
from cfst_validation.curves.reversals import turning_points, without_slips
from cfst_validation.curves.strays import spikes_in, strays_at_end, strays_at_start

# The corrections that a user can turn off. That of "units" needs a specimen, and is in preparation.py.
KEEPABLE = ("order", "spikes", "signs", "unloading", "noise", "slips", "slack", "units")
FEWEST_POINTS = 4
MOST_TO_FILTER = 2000
# The next three are shares of the peak load.
LOOP_DEPTH = 0.03
STRAIGHT_PART = (0.2, 0.5)
TANGENT_PARTS = ((0.1, 0.3), STRAIGHT_PART, (0.35, 0.6))
# As a share of the deformation at the top of the straight part.
LEAST_SLACK = 0.03
# A test is cyclic if the load passes this share of its peak in both directions.
REVERSED_LOAD = 0.1
# A step back is a reversal if it is ten times the noise, within these shares of the whole range.
REVERSAL = (0.005, 0.05)
MOST_IN_LOOPS = 10_000
# A leg of fewer points has no room for the filter's least window, and its bends look like noise.
FEWEST_IN_LEG = 25
NEAR_PEAK = 0.9
LOAD_TURNED = "Changed the sign of the load, so that it acts along the deformation."


def kept(keep: str | Collection[str]) -> Collection[str]:
    """The names in KEEPABLE that a user's `keep` stands for."""
    names = (keep,) if isinstance(keep, str) else keep
    for name in names:
        if name not in (*KEEPABLE, "all"):
            raise unknown_name("thing to keep", name, (*KEEPABLE, "all"))
    return KEEPABLE if "all" in names else names


def check_reversal(reversal: float | None) -> None:
    if reversal is not None and not (isinstance(reversal, Real) and 0 <= float(reversal) < 1):
        raise InputError(
            f"reversal is a share of the deformation's range, under 1, such as 0.02; not {reversal!r}"
        )


def clean_curve(
    x: Array, N: Array, *, keep: Collection[str] = (), unit: str = ""
) -> tuple[Array, Array, list[str]]:
    """Deformation rising strictly from zero, its load, and a sentence for each correction made.

    `keep` names what to leave as it is, from KEEPABLE; x and N may then fall or be negative. The `unit` of
    x is only for the sentences.
    """
    notes: list[str] = []
    x, N = _drop_gaps(np.asarray(x, dtype=float), np.asarray(N, dtype=float), notes)
    _check_usable(x, N)
    if "spikes" not in keep:
        x, N = _drop_stray_ends(x, N, notes)
    if "order" not in keep:
        x, N = _put_in_order(x, N, notes)
    if "spikes" not in keep:
        x, N = _drop_spikes(x, N, notes)
    # The steps below work on a positive curve, so signs that are to stay are given back at the end.
    x_sign, N_sign = _signs(x, N, [] if "signs" in keep else notes)
    x, N = x_sign * x, N_sign * N
    recorded_peak, points = N.max(), len(x)
    x, N = _drop_unloading(x, N, notes)
    if "unloading" in keep and len(x) < points:
        raise InputError("its unloading cannot be kept, since this record is taken by its envelope")
    _check_usable(x, N)
    if "noise" not in keep:
        x, N = _smooth(x, N, notes)
    if "slips" not in keep:
        x, N = _merge_repeats(x, N, notes)
    if "slack" not in keep:
        x, N = _remove_slack(x, N, unit, notes)
    x, N = _start_at_origin(x, N, notes)
    _check_usable(x, N)
    if abs(N.max() / recorded_peak - 1) > 0.005:
        notes.append(f"These changes move the peak by {100 * (N.max() / recorded_peak - 1):+.1f} %.")
    if "signs" in keep:
        return x_sign * x, N_sign * N, notes
    return x, N, notes


def clean_loops(
    x: Array, N: Array, *, keep: Collection[str] = (), reversal: float | None = None, unit: str = ""
) -> tuple[Array, Array, list[str]]:
    """As `clean_curve`, but every loop stays: the deformation runs one way between its turning points.

    A `reversal` alone says which those are: each from which x goes back by over that share of its range.
    """
    notes: list[str] = []
    x, N = _drop_gaps(np.asarray(x, dtype=float), np.asarray(N, dtype=float), notes)
    _check_usable(x, N)
    if "spikes" not in keep:
        x, N = _drop_spikes(*_drop_stray_ends(x, N, notes), notes)
        _check_usable(x, N)
    if "signs" not in keep and _work_to_peak(x, N) < 0:
        notes.append(LOAD_TURNED)
        N = -N
    gate = _reversal_gate(x)
    if "noise" not in keep:
        x, N = _smooth_loops(x, N, gate, notes)
    if "slack" not in keep:
        x = _zeroed(x, N, gate, unit, notes)
    if abs(x[0]) > gate:
        notes.append(f"Joined the first point, at {_amount(x[0], unit)}, to the origin.")
    if x[0]:
        x, N = np.r_[0.0, x], np.r_[0.0, N]
    if reversal is not None:
        return *_one_way(x, N, turning_points(x, reversal * np.ptp(x)), unit, notes), notes
    if "slips" in keep:
        return x, N, notes
    # A record that has no noise and is not to be smoothed may be a prediction, whose small turns are real.
    if "noise" in keep and not jitters(x):
        gate = 1e-9 * np.ptp(x)
    turns = turning_points(x, gate, N)
    ends, slipped = without_slips(x, N, turns)
    if slipped.any():
        slips = (len(turns) - len(ends) + 1) // 2
        notes.append(
            f"Dropped {_points(slipped.sum())} in {slips} slip{'' if slips == 1 else 's'}: short steps back "
            "that leave the load much as it was."
        )
    ends = (np.cumsum(~slipped)[ends] - 1).tolist()
    return *_one_way(x[~slipped], N[~slipped], ends, unit, notes), notes


def history_of(
    x: Array, load: Array | None = None, reversal: float | None = None, unit: str = ""
) -> tuple[Array, list[str]]:
    """The turning points and the end of a record of deformation, and a sentence if it starts off zero.

    Without its load, no turn is a slip and no offset is removed.
    """
    loaded = load is not None and np.isfinite(load).all() and np.ptp(load) > 0
    x, N = _drop_gaps(x, load if load is not None and loaded else x, [])
    if len(x) < 2 or np.ptp(x) == 0:
        raise InputError("a history needs at least two different displacements")
    if loaded and len(x) >= FEWEST_POINTS:
        x, N = _drop_stray_ends(x, N, [])
        N = -N if _work_to_peak(x, N) < 0 else N
    elif len(x) >= FEWEST_TO_FILTER:
        x, N = _drop_stray_ends(x, N, [])
    x, N = _drop_spikes(x, N, [])
    gate = _reversal_gate(x)
    if jitters(x) and not _is_coarse(x, gate):
        x, N = _in_blocks(x, N, MOST_IN_LOOPS, [])
        x = filtered_by_leg(x, _legs(x, gate))
    notes: list[str] = []
    if loaded:
        x = _zeroed(x, N, gate, unit, notes)
    if abs(x[0]) > gate:
        notes.append(
            f"The history starts at {_amount(x[0], unit)}, and no load shows that to be a zero offset, so it "
            "was not subtracted. If the gauge was not zeroed, subtract it; otherwise start the history at 0."
        )
    if reversal is not None:
        ends = turning_points(x, reversal * np.ptp(x))
    elif loaded:
        ends, _ = without_slips(x, N, turning_points(x, gate, N))
    else:
        ends = turning_points(x, gate)
    return x[ends[1:]], notes


def is_reversed(load: Array) -> bool:
    return bool(min(load.max(), -load.min()) > REVERSED_LOAD * np.abs(load).max())


def _zeroed(x: Array, N: Array, gate: float, unit: str, notes: list[str]) -> Array:
    """Loops that start with no load start with no deformation, whatever the gauge reads."""
    if abs(x[0]) > gate and abs(N[0]) < LOOP_DEPTH * np.abs(N).max():
        notes.append(f"Subtracted a zero offset of {_amount(x[0], unit)} from the deformation.")
        return x - x[0]
    return x


def _reversal_gate(x: Array) -> float:
    """How far the deformation must go back for that to be a reversal, and not noise."""
    span = float(np.ptp(x))
    noise = noise_in(x) if jitters(x) else 0.0
    return span * float(np.clip(10 * noise / span, *REVERSAL))


def _work_to_peak(x: Array, N: Array) -> float:
    """It takes work to load a specimen to its peak, whatever it does later, so this gives the load's sign."""
    near_peak = int(np.argmax(np.abs(N) >= NEAR_PEAK * np.abs(N).max()))
    return float(np.trapezoid(N[: near_peak + 1], x[: near_peak + 1]) or np.trapezoid(N, x))


def _one_way(x: Array, N: Array, ends: list[int], unit: str, notes: list[str]) -> tuple[Array, Array]:
    """Even out the deformation between turning points, and end the record at the last."""
    steady = x.copy()
    for start, end in pairwise(ends):
        fitted = isotonic_regression(x[start : end + 1], increasing=bool(x[end] > x[start])).x
        steady[start + 1 : end] = fitted[1:-1].clip(*sorted(x[[start, end]]))
    moves = np.abs(steady - x)
    if moved := int(np.sum(moves > 1e-9 * np.ptp(x))):
        notes.append(
            f"Moved {_points(moved)} by up to {_amount(moves.max(), unit)}, where the deformation went back "
            "too little for a reversal."
        )
    if dropped := len(x) - 1 - ends[-1]:
        notes.append(f"Dropped {_points(dropped)} after the deformation had stopped.")
    x, N = steady[: ends[-1] + 1], N[: ends[-1] + 1]
    if np.ptp(x) == 0:
        raise InputError("the deformation never moves by as much as the reversal; give a smaller one")
    return x, N


def _is_coarse(x: Array, gate: float) -> bool:
    return bool(np.median(np.diff(turning_points(x, gate))) < FEWEST_IN_LEG)


def _smooth_loops(x: Array, N: Array, gate: float, notes: list[str]) -> tuple[Array, Array]:
    if not (jitters(N) and is_noisy(x, N)) or _is_coarse(x, gate):
        return x, N
    share = noise_in(N) / np.abs(N).max()
    notes.append(f"Smoothed noise of {100 * share:.1f} % of the peak load (local quadratic fits).")
    x, N = _in_blocks(x, N, MOST_IN_LOOPS, notes)
    ends = _legs(x, gate, N)
    return filtered_by_leg(x, ends), filtered_by_leg(N, ends)


def _amount(deformation: float, unit: str) -> str:
    return f"{deformation:.3g} {unit}".strip()


def _points(count: int) -> str:
    return f"{count:,} point{'' if count == 1 else 's'}"


def _check_usable(x: Array, N: Array) -> None:
    if len(x) < FEWEST_POINTS:
        raise InputError(f"the curve has {_points(len(x))} of loading; it needs at least {FEWEST_POINTS}")
    for name, values in (("deformation", x), ("load", N)):
        if np.ptp(values) == 0:
            raise InputError(f"the curve's {name} never changes; is the right column being read?")


def _drop_gaps(x: Array, N: Array, notes: list[str]) -> tuple[Array, Array]:
    if x.ndim != 1 or x.shape != N.shape:
        raise InputError(f"a curve needs two lists of one length, not of shapes {x.shape} and {N.shape}")
    whole = np.isfinite(x) & np.isfinite(N)
    if not whole.all():
        notes.append(f"Dropped {_points((~whole).sum())} with a value missing.")
    return x[whole], N[whole]


def _put_in_order(x: Array, N: Array, notes: list[str]) -> tuple[Array, Array]:
    # In a shuffled record a typical step spans much of the range, and half the steps go back.
    steps = np.diff(x)
    spread = np.subtract(*np.quantile(x, [0.75, 0.25]))
    if len(x) >= 12 and 0.3 < np.mean(steps < 0) < 0.7 and np.median(np.abs(steps)) > 0.3 * spread:
        notes.append("Sorted the points by deformation, as they were in no order.")
        order = np.argsort(np.sign(np.median(x)) * x, kind="stable")
        return x[order], N[order]
    if abs(x[0]) > abs(x[-1]) and abs(N[0]) > abs(N[-1]) + 0.1 * np.median(np.abs(N)):
        notes.append("Reversed the record, which ran from the end of the test to its start.")
        return x[::-1], N[::-1]
    return x, N


def _drop_stray_ends(x: Array, N: Array, notes: list[str]) -> tuple[Array, Array]:
    """Drop what is no reading, such as a count of the points above them, or a row of zeros below."""
    if first := strays_at_start(x, N, FEWEST_POINTS):
        notes.append(f"Dropped {_points(first)} before the record's start, and far from it (spikes).")
    last = strays_at_end(x[first:], N[first:], FEWEST_POINTS) if len(x) >= FEWEST_TO_FILTER else 0
    if last == 1:
        notes.append("Dropped the last point, which is far from the record's end (spikes).")
    elif last:
        notes.append(f"Dropped the last {last} points, which are far from the record's end (spikes).")
    return x[first : len(x) - last], N[first : len(x) - last]


def _drop_spikes(x: Array, N: Array, notes: list[str]) -> tuple[Array, Array]:
    if len(x) < FEWEST_TO_FILTER:
        return x, N
    spikes = spikes_in(x, N)
    if spikes.any():
        notes.append(f"Dropped {_points(spikes.sum())} standing alone, far from both neighbours (spikes).")
    return x[~spikes], N[~spikes]


def _signs(x: Array, N: Array, notes: list[str]) -> tuple[int, int]:
    """Those of the deformation and the load of a test that goes one way."""
    x_sign = N_sign = 1
    if N.mean() < 0:
        notes.append("Changed the sign of the load, so that compression is positive.")
        N_sign = -1
    if np.average(x, weights=np.abs(N)) < x[0]:
        notes.append("Changed the sign of the deformation, so that it grows from zero.")
        x_sign = -1
    return x_sign, N_sign


def _drop_unloading(x: Array, N: Array, notes: list[str]) -> tuple[Array, Array]:
    """Drop each run that goes back in deformation while the load dips by more than noise explains."""
    behind = x < np.maximum.accumulate(x)
    edges = np.flatnonzero(np.diff(np.r_[False, behind, False])).reshape(-1, 2)
    depth = max(LOOP_DEPTH * N.max(), 8 * noise_in(N))
    loops = [(start, end) for start, end in edges if N[start - 1] - N[start:end].min() > depth]
    kept = np.ones(len(x), dtype=bool)
    for start, end in loops:
        kept[start:end] = False
    if loops:
        branches = f"{len(loops)} unloading branch{'' if len(loops) == 1 else 'es'}"
        notes.append(f"Dropped {_points((~kept).sum())} in {branches}, leaving the envelope.")
    return x[kept], N[kept]


def _smooth(x: Array, N: Array, notes: list[str]) -> tuple[Array, Array]:
    if not is_noisy(x, N):
        return x, N
    share = noise_in(N) / N.max()
    notes.append(f"Smoothed noise of {100 * share:.1f} % of the peak load (local quadratic fits).")
    x, N = _in_blocks(x, N, MOST_TO_FILTER, notes)
    return filtered(x), filtered(N)


def _in_blocks(x: Array, N: Array, most: int, notes: list[str]) -> tuple[Array, Array]:
    """Among very many points a few always look like kinks, and would survive smoothing to set the peak."""
    if (block := len(x) // most) > 1:
        starts = np.arange(0, len(x) - block + 1, block)
        x, N = (np.add.reduceat(values, starts) / np.diff(np.r_[starts, len(values)]) for values in (x, N))
        notes.append(f"Averaged the record in blocks of {block:,} points first.")
    return x, N


def _legs(x: Array, gate: float, load: Array | None = None) -> list[int]:
    """The ends of a noisy record's legs, which together cover all of it."""
    return [*turning_points(filtered(x), gate, load)[:-1], len(x) - 1]


def _merge_repeats(x: Array, N: Array, notes: list[str]) -> tuple[Array, Array]:
    """Pool neighbours whose deformation repeats or slips back, at their mean."""
    if np.all(np.diff(x) > 0):
        return x, N
    pooled = isotonic_regression(x).x
    starts = np.flatnonzero(np.r_[True, np.diff(pooled) > 1e-12 * np.ptp(x)])
    loads = np.add.reduceat(N, starts) / np.diff(np.r_[starts, len(N)])
    # A brittle specimen sheds load at one deformation; averaging that fall would lose the peak.
    top = np.searchsorted(starts, N.argmax(), side="right") - 1
    if N.max() - loads[top] > 4 * noise_in(N):
        loads[top] = N.max()
    notes.append(f"Merged {_points(len(x) - len(starts))} whose deformation repeated or slipped back.")
    return pooled[starts], loads


def _remove_slack(x: Array, N: Array, unit: str, notes: list[str]) -> tuple[Array, Array]:
    """Toe compensation: move the curve so that the straight part of its rise points at the origin."""
    if N[0] > STRAIGHT_PART[0] * N.max():
        return x, N
    flexibility, slack = straight_part(x, N)
    rise = flexibility * STRAIGHT_PART[1] * N.max()
    # A curve that softens from the start also has an intercept, but a negative one, and no slack.
    if slack <= LEAST_SLACK * rise:
        if x[0] < -LEAST_SLACK * rise or (x[0] > LEAST_SLACK * rise and N[0] < 0.01 * N.max()):
            offset = x[0] - flexibility * N[0]
            notes.append(f"Subtracted a zero offset of {_amount(offset, unit)} from the deformation.")
            return x - offset, N
        return x, N
    recorded = [part for part in TANGENT_PARTS if N[0] <= part[0] * N.max()]
    low, high = min(recorded, key=lambda part: straight_part(x, N, part)[0])
    _, slack = straight_part(x, N, (low, high))
    notes.append(
        f"Removed slack of {_amount(slack, unit)} from the deformation: the steepest part of the rise, from "
        f"{100 * low:.0f} to {100 * high:.0f} % of the peak, now points at the origin."
    )
    kept = x >= deformation_at(x, N, low * N.max())
    return np.r_[0.0, x[kept] - slack], np.r_[0.0, N[kept]]


def _start_at_origin(x: Array, N: Array, notes: list[str]) -> tuple[Array, Array]:
    kept = x > 0
    if dropped := int(np.sum(~kept & ((x != 0) | (N != 0)))):
        notes.append(f"Replaced {_points(dropped)} at or before zero deformation with the origin.")
    elif kept.all():
        notes.append(f"Joined the first point, at {100 * N[0] / N.max():.2g} % of the peak, to the origin.")
    return np.r_[0.0, x[kept]], np.r_[0.0, N[kept]]


def straight_part(x: Array, N: Array, part: tuple[float, float] = STRAIGHT_PART) -> tuple[float, float]:
    """Deformation per unit load, and at no load, of the line that best fits a part of the rise."""
    loads = np.linspace(*part, 16) * N.max()
    flexibility, intercept = np.polyfit(loads, [deformation_at(x, N, load) for load in loads], 1)
    return float(flexibility), float(intercept)


def deformation_at(x: Array, N: Array, load: float) -> float:
    """Where the curve first reaches `load`, which must not exceed its peak."""
    after = int(np.argmax(load <= N))
    return float(np.interp(load, N[after - 1 : after + 1], x[after - 1 : after + 1]) if after else x[0])
