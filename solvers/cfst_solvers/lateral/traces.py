"""Calling the cantilever's kernel, for any member that is one cantilever or two alike."""

from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

import numpy as np

from cfst_common.arrays import Array
from cfst_fibre.kernels.layout import records
from cfst_fibre.sections.packing import MeshedSections, Straining
from cfst_solvers.lateral import newton as lateral_newton
from cfst_solvers.lateral import path as lateral_path
from cfst_solvers.settings import Settings
from cfst_solvers.stepping.turning_points import room_for, routes_of
from cfst_solvers.traces import Traces

_FEWEST_STATIONS = 7  # a panel between a beam's loads, one for the hinge and one for the rest


class Span(Enum):
    CANTILEVER = "fixed at its base, and pushed at its free tip"
    BEAM = "two cantilevers that meet at mid-span, with their tips on the supports"
    DOUBLE_CURVATURE = "two cantilevers whose tips meet at mid-height, since both ends are held alike"


class LateralLoading(NamedTuple):
    """A value for each case, in mm and kN. The mesh's y is the plane of bending."""

    L: Array  # a beam's span, or a cantilever's height
    shear_span: Array  # of a beam
    N_held: Array
    bow: Array  # at mid-span, or of the top from the base; positive the way of the first push
    spring: Array  # at the base, and at a held top, in kN·m/rad; infinite if fixed
    hinge_length: Array  # half of it acts at a cantilever's base, as at any member's end
    preload: Array
    turning_points: Sequence[Array]  # displacements from the position under the held load


def trace_lateral(
    sections: MeshedSections, loading: LateralLoading, span: Span, settings: Settings
) -> Traces:
    """Load–displacement curves. The laws must reach `traces.PATH_REACH`.

    Every path uses hysteresis, since even a push reverses the fibres that the held load compressed, and
    unloads all but the hinge. The peak is where H is largest either way; its H and M are magnitudes.
    """
    cases, halves = len(loading.L), 1 if span is Span.CANTILEVER else 2
    # The top moves by the deflections of both halves.
    in_series = 2 if span is Span.DOUBLE_CURVATURE else 1
    routes, cyclic = routes_of(loading.turning_points, settings.points)
    routes = routes._replace(targets=routes.targets / in_series)
    given = records(cases, lateral_path.LOADING)
    given["length"], given["hinge_length"] = loading.L / halves, loading.hinge_length / 2
    given["N"], given["preload"] = 1e3 * loading.N_held, 1e3 * loading.preload
    given["bow"] = loading.bow / in_series * np.sign(routes.targets[routes.bounds[:-1]])
    given["EA"], given["EI"], _ = sections.elastic_stiffness()
    if span is Span.BEAM:
        level = loading.L / 2 - loading.shear_span
        given["level"], given["flexibility"] = np.where(level > 1e-6 * loading.L, level, 0.0), 0.0
    else:
        given["level"], given["flexibility"] = 0.0, 1e-6 / np.maximum(loading.spring, 1e-100)
    stations = max(settings.stations | 1, _FEWEST_STATIONS)
    frame = lateral_newton.Frame(
        records(stations, lateral_newton.STATION),
        records((3, stations), lateral_newton.SECTION),
        records(3, lateral_newton.STATE),
        records(stations, lateral_newton.CHANGE),
    )
    rows = lateral_path.ROWS
    summary = records(cases, lateral_path.PROGRESS)
    summary[:] = 0
    _, peaks, curves, shapes = outputs = lateral_path.Outputs(
        summary,
        np.full((len(rows), cases), np.nan),
        np.empty((len(rows), cases, room_for(routes) if settings.curves else 0)),
        records((cases, stations if settings.curves else 0), lateral_path.SHAPE),
    )
    work = sections.new_work(Straining.REVERSED, stations)
    lateral_path.solve_laterals(sections.tables, given, routes, work, frame, outputs)
    curves = curves[:, :, : max(summary["count"])]
    factors = {"displacement": in_series, "H": halves // in_series, "shortening": halves}
    with np.errstate(all="ignore"):  # Points past a curve's end are unset.
        for name, factor in factors.items():
            peaks[rows.index(name)] *= factor
            curves[rows.index(name)] *= factor
        shape = _whole_shape({name: shapes[name] for name in shapes.dtype.names}, span)
    peak = dict(zip(rows, peaks, strict=True))
    peak.update({name: np.abs(peak[name]) for name in ("H", "M")})
    peak.update({name: summary[name] for name in ("M_max", "strain_reached")})
    peak.update(
        in_doubt=summary["in_doubt"], cyclic=cyclic, overturned_at=in_series * summary["overturned_at"]
    )
    return Traces(
        summary["stop"],
        summary["count"],
        summary["still_rising"],
        peak,
        dict(zip(rows, curves, strict=True)),
        shape,
    )


def _whole_shape(half: dict[str, Array], span: Span) -> dict[str, Array]:
    """From the base to the top, or from one of a beam's supports to the other."""
    if span is Span.CANTILEVER:
        return half
    tip_z, tip_u = half["z"][:, -1:], half["u"][:, -1:]
    backwards = {name: values[:, ::-1] for name, values in half.items()}
    if span is Span.BEAM:
        first = backwards | {"z": tip_z - backwards["z"], "u": tip_u - backwards["u"]}
        second = half | {"z": tip_z + half["z"], "u": tip_u - half["u"]}
    else:
        first, second = half, {name: -values for name, values in backwards.items()}
        second |= {"z": 2 * tip_z - backwards["z"], "u": 2 * tip_u - backwards["u"]}
    return {name: np.hstack([first[name], second[name][:, 1:]]) for name in half}
