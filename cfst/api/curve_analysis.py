"""What a test report gives, from a measured record or a predicted one."""

from collections.abc import Collection, Mapping
from os import PathLike
from typing import Any

import numpy as np

from cfst.reading.arguments import CurveLike, measured_curve
from cfst.results.curve_analysis import CurveAnalysis
from cfst_common.errors import InputError
from cfst_fibre.specimens.member import check_positive
from cfst_validation.curves.cleaning import clean_curve, clean_loops, history_of, is_reversed
from cfst_validation.curves.cycles import cycles
from cfst_validation.curves.measured import MeasuredCurve
from cfst_validation.curves.preparation import kept


def analyse_curve(
    curve: CurveLike,
    *,
    L: float | None = None,
    yield_method: str = "secant",
    keep: str | Collection[str] = (),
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
        keep: what not to correct: "spikes", "noise" or "slack".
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
    if analyse := getattr(curve, "analyse", None):
        return analyse(yield_method=yield_method)
    if L is not None:
        check_positive("L", L)
    raw = measured_curve(curve, sheet=sheet, columns=columns, units=units)
    try:
        x, load, notes = clean_loops(raw.x, raw.N, keep=kept(keep), unit=raw._unit)
        if not is_reversed(load) and len(cycles(x, load)) < 2:
            x, load, notes = clean_curve(raw.x, raw.N, keep=kept(keep), unit=raw._unit)
    except InputError as error:
        raise InputError(f"{raw.name or 'the curve'}: {error}") from None
    return CurveAnalysis(
        raw.kind, x, load, name=raw.name, L=L, yield_method=yield_method, corrections=notes, file=curve
    )


def drifts_of(history: Any, L: float | None = None, **reading: Any) -> tuple[float, ...]:
    """The turning points of a measured history, to give as a specimen's `drifts`. Noise is not a turn.

    Args:
        history: a list of displacements in mm, or a record as `compare` takes it.
        L: the height or span in mm. A record of drift needs none.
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
        x, L = record.x, 1.0 if record.kind == "drift" else L
    else:
        try:
            x = np.asarray(history, dtype=float).ravel()
        except (TypeError, ValueError):
            raise InputError("a history must be a list of numbers, or a record of a test") from None
    check_positive("L", L)
    return tuple((history_of(x) / (L or 1.0)).tolist())
