"""What a test report gives, from a measured record or a predicted one."""

import warnings
from collections.abc import Collection, Mapping
from os import PathLike
from typing import Any

import numpy as np

from cfst.reading.arguments import CurveLike, measured_curve
from cfst.results.curve_analysis import CurveAnalysis
from cfst_common.errors import InputError
from cfst_fibre.specimens.member import check_positive
from cfst_validation.curves.cleaning import (
    KEEPABLE,
    check_reversal,
    clean_curve,
    clean_loops,
    history_of,
    is_reversed,
    kept,
)
from cfst_validation.curves.cycles import cycles
from cfst_validation.curves.measured import MeasuredCurve


def analyse_curve(
    curve: CurveLike,
    *,
    L: float | None = None,
    yield_method: str = "secant",
    keep: str | Collection[str] = (),
    reversal: float | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
) -> CurveAnalysis:
    """Backbone, yield point and ductility of a curve, and the energy, damping and stiffness of its loops.

    Args:
        curve: a measured record as `compare` takes it, or a Result.
        L: the height or span in mm, which turns the energy of a record of drift into kN·m.
        yield_method: "secant" extends the secant through 75 % of the peak up to the peak load. "energy"
            takes the corner of the elastic–plastic line that has the same area as far as the peak.
        keep: what not to correct: "order", "spikes", "signs", "unloading", "noise", "slips", "slack" or
            "all".
        reversal: the least step back that is a turning point, as a share of the deformation's range. By
            default it is found from the noise and the load.
        sheet, columns, units: as for `read_curve`.

    Returns:
        A CurveAnalysis, in mm, kN and kN·m.

    Examples:
        >>> import cfst
        >>> loop = {"displacement": [0, 10, 30, 10, -30, -10, 0], "H": [0, 50, 50, -50, -50, 50, 50]}
        >>> found = cfst.analyse_curve(loop)
        >>> round(found.backbones["positive"].ductility, 2), round(found.cycles[0].energy, 2)
        (3.0, 3.75)
    """
    keep = kept(keep)
    check_reversal(reversal)
    if analyse := getattr(curve, "analyse", None):
        found = analyse(yield_method=yield_method)
        if reversal is None:
            return found
        # A prediction has nothing to correct, but its small turns can be passed over.
        kind, (x, load) = next(iter(found.curve)), found.curve.values()
        raw, keep = MeasuredCurve(kind, x, load, name=getattr(curve, "id", "")), KEEPABLE
    else:
        raw = measured_curve(curve, sheet=sheet, columns=columns, units=units)
    if L is not None:
        check_positive("L", L)
    try:
        x, load, notes = clean_loops(raw.x, raw.N, keep=keep, reversal=reversal, unit=raw._unit)
        if not (is_reversed(load) or "unloading" in keep or len(cycles(x, load)[0]) > 1):
            x, load, notes = clean_curve(raw.x, raw.N, keep=keep, unit=raw._unit)
    except InputError as error:
        raise InputError(f"{raw.name or 'the curve'}: {error}") from None
    return CurveAnalysis(
        raw.kind, x, load, name=raw.name, L=L, yield_method=yield_method, corrections=notes, file=curve
    )


def drifts_of(
    history: Any, L: float | None = None, *, reversal: float | None = None, **reading: Any
) -> tuple[float, ...]:
    """The turning points of a measured history, to give as a specimen's `drifts`. Noise is not a turn.

    A gauge's zero offset is subtracted as in `analyse_curve`, with a warning. A history that starts off zero
    with no load to show an offset is left as it is, also with a warning.

    Args:
        history: a list of displacements in mm, or a record as `compare` takes it.
        L: the height or span in mm. A record of drift needs none.
        reversal: as for `analyse_curve`.
        reading: `sheet`, `columns` and `units`, as for `read_curve`.

    Examples:
        >>> import cfst
        >>> cfst.drifts_of([0, 5, 10, 0, -10, -5, 0], L=1000)
        (0.01, -0.01, 0.0)
    """
    if isinstance(history, str | PathLike | Mapping | MeasuredCurve) or np.ndim(history) == 2:
        record = measured_curve(history, lateral=True, **reading)
        if record.load != "H":
            raise InputError(f"{record.name or 'the record'} has {record.kind}, not displacement or drift")
        x, load, L = record.x, record.N, 1.0 if record.kind == "drift" else L
        unit = record._unit
    else:
        try:
            x, load, unit = np.asarray(history, dtype=float).ravel(), None, "mm"
        except (TypeError, ValueError):
            raise InputError("a history must be a list of numbers, or a record of a test") from None
    check_positive("L", L)
    check_reversal(reversal)
    turns, notes = history_of(x, load, reversal, unit)
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return tuple((turns / (L or 1.0)).tolist())
