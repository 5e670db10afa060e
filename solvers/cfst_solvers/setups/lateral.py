"""Beams and cantilevers: loaded across their axis along a path, under a held axial load."""

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.cautions import Notes
from cfst_common.errors import CfstError, NotCoveredError
from cfst_fibre.columns import rows_by_key
from cfst_fibre.models.model import Model
from cfst_fibre.sections.assembly import Meshing, assemble, portions, sections_of, subset
from cfst_fibre.sections.cross_sections import SAME, CrossSections, Loading
from cfst_fibre.sections.meshing import Fineness
from cfst_fibre.specimens import ends
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.paths import turning_points
from cfst_solvers import cautions
from cfst_solvers.collecting import Collector
from cfst_solvers.lateral.traces import LateralLoading, Span, trace_lateral
from cfst_solvers.settings import Settings
from cfst_solvers.setups.bending import loading_under
from cfst_solvers.setups.planning import plan_columns
from cfst_solvers.setups.tracing import loads_of
from cfst_solvers.stepping.turning_points import MOST_CURVE_POINTS, curve_points, has_short_reversal
from cfst_solvers.traces import PATH_REACH

KIND = "lateral"
_USUAL_PUSH = (0.05,)
# Below this many depths of shear span, shear adds some tenth to a filled tube's elastic deflection.
_SHEAR_MATTERS = 2.0
_FRACTURE_STRAIN = 0.1
_BUCKLING_STRAIN = 0.02
# A held load over this share of the weak axis's capacity may buckle a bent member sideways.
_NEAR_SIDEWAYS = 0.3
_SAME_RATIO = 0.02  # a stated axial_ratio this close to that of N_held agrees with it


def held_loads(sections: CrossSections) -> Array:
    """In kN. `N_held` comes before `axial_ratio`, whose definition varies between laboratories."""
    s = sections.batch
    return np.where(np.isnan(s.N_held), np.nan_to_num(s.axial_ratio) * sections.squash_load, s.N_held)


def spans_of(batch: Batch) -> list[Span]:
    """The rows are all beams, or all cantilevers."""
    if batch.setup[0] == "beam":
        return [Span.BEAM] * len(batch)
    top, _ = ends.springs(batch)
    return [Span.DOUBLE_CURVATURE if held else Span.CANTILEVER for held in top > 0]


def law_loading(sections: CrossSections, model: Model, settings: Settings) -> Loading:
    """What the laws and the bow rule see. A cantilever is half of a pinned member twice as long."""
    s, along_D = sections.batch, np.zeros(len(sections.batch))
    bent = loading_under(sections, held_loads(sections), along_D, model, settings)
    length = np.where([span is Span.CANTILEVER for span in spans_of(s)], 2 * s.L, s.L)
    return Loading(length, along_D if bent is None else bent.e, sections.depth(along_D))


def drifts_of(batch: Batch) -> list[tuple[float, ...]]:
    return [turning_points("drifts", text) or _USUAL_PUSH for text in batch.drifts.tolist()]


def lateral_loading(
    sections: CrossSections,
    drifts: list[tuple[float, ...]],
    depth: Array,
    models_bow: Array,
    settings: Settings,
) -> LateralLoading:
    """The problem as the solver is given it. The rows are all beams, or all cantilevers."""
    s = sections.batch
    top, base = ends.springs(s)
    # With the top held, each half leans by the model's bow.
    models_bow = np.where(top > 0, 2 * models_bow, models_bow)
    return LateralLoading(
        L=s.L,
        shear_span=np.fmin(s.shear_span, s.L / 2)
        if s.setup[0] == "beam"
        else np.where(top > 0, s.L / 2, s.L),
        N_held=held_loads(sections),
        bow=np.where(np.isnan(s.bow), models_bow, s.bow),
        spring=np.where(base > 0, base, np.inf),
        hinge_length=np.minimum(settings.hinge_length * depth, s.L),
        preload=s.preload,
        turning_points=[L * np.array(path) for L, path in zip(s.L.tolist(), drifts, strict=True)],
    )


def solve_lateral(
    every: CrossSections, rows: AnyArray, model: Model, settings: Settings, collector: Collector
) -> None:
    """The rows are all beams, or all cantilevers."""
    batch = every.batch
    if settings.solver != "auto" or settings.strains:
        setting = "strains" if settings.strains else f"solver = {settings.solver}"
        collector.fail(
            rows, NotCoveredError(f"{setting} is for columns; a {batch.setup[0]} follows its drifts")
        )
        return
    paths = drifts_of(batch)
    meshing = Meshing(Fineness.STRIPS, settings.mesh, PATH_REACH)
    # A call's curves all have room for its longest, so paths of like length go together.
    kinds = zip(spans_of(batch), (len(path).bit_length() for path in paths), strict=True)
    for (_, doublings), alike in rows_by_key(kinds).items():
        for some in portions(alike, meshing, points=settings.points * 2**doublings):
            try:
                if settings.points * 2**doublings > MOST_CURVE_POINTS:  # then each row is solved alone
                    curve_points("drifts", paths[some[0]], settings.points)
                _solve(
                    subset(every, some),
                    [paths[i] for i in some],
                    rows[some],
                    meshing,
                    model,
                    settings,
                    collector,
                )
            except CfstError as error:
                collector.fail(rows[some], error)


def _solve(
    sections: CrossSections,
    paths: list[tuple[float, ...]],
    rows: AnyArray,
    meshing: Meshing,
    model: Model,
    settings: Settings,
    collector: Collector,
) -> None:
    s, loading = sections.batch, law_loading(sections, model, settings)
    meshed, laws = assemble(sections, model, meshing, np.zeros(len(s)), loading)
    assert laws.bow is not None
    given = lateral_loading(sections, paths, loading.depth, laws.bow, settings)
    span = spans_of(s)[0]
    traces, notes = trace_lateral(meshed, given, span, settings), laws.notes
    held, shear_span = given.N_held, given.shear_span
    notes.warn(np.full(len(s), span is Span.DOUBLE_CURVATURE), cautions.TOP_HELD)
    # A law that reads the eccentricity was given one of our own, so its range would only puzzle the user.
    notes.remarks = [remark for remark in notes.remarks if remark.values.get("quantity") != "e/D"]
    notes.warn(
        shear_span < _SHEAR_MATTERS * loading.depth, cautions.SHEAR_MATTERS, ratio=shear_span / loading.depth
    )
    notes.warn(
        traces.peak["strain_reached"] > _FRACTURE_STRAIN,
        cautions.MAY_FRACTURE,
        strain=traces.peak["strain_reached"],
    )
    # The laws of calibrated-1 leave a section's moment so level that small things decide if it hinges.
    in_doubt = np.logical_or(traces.peak["in_doubt"], sections.laws_read_loading(model))
    notes.warn(np.logical_and(traces.peak["cyclic"], in_doubt), cautions.LOOPS_UNCERTAIN)
    notes.warn(np.array([has_short_reversal(path) for path in paths]), cautions.SHORT_REVERSAL)
    strain = traces.peak["strain_reached"]
    large_cycles = np.logical_and(traces.peak["cyclic"], strain > _BUCKLING_STRAIN)
    notes.warn(large_cycles, cautions.LOOPS_KEEP_STRENGTH, strain=strain)
    notes.warn(
        traces.peak["overturned_at"] > 0, cautions.OVERTURNED, drift=traces.peak["overturned_at"] / s.L
    )
    ratio = held / sections.squash_load
    notes.warn(np.abs(s.axial_ratio - ratio) > _SAME_RATIO, cautions.HELD_LOAD_GOVERNS, ratio=ratio)
    _check_sideways(sections, held, loading.L, model, settings, notes)
    notes.used.update(N_held_used=held, bow_used=given.bow, depth_used=loading.depth)
    collector.add_traces(rows, KIND, traces, laws)


def _check_sideways(
    sections: CrossSections, held: Array, length: Array, model: Model, settings: Settings, notes: Notes
) -> None:
    """The solver keeps to the plane of D, which an unbraced member may not."""
    s, stiffness, along_D = sections.batch, sections.stiffness, np.zeros(len(held))
    notes.warn(~s.braced & ~sections.symmetry.mirrors(along_D), cautions.HELD_IN_PLANE)
    exposed = ~s.braced & (held > 0) & (stiffness.along(along_D) > (1 + SAME) * stiffness.least)
    if not exposed.any():
        return
    pinned = s.changed(L=length, **dict.fromkeys(("setup", "bow", "ends", "end_top", "end_bottom")))
    columns, loads = sections_of(pinned, model), np.full(len(s), np.nan)
    plan = plan_columns(columns, "auto", Notes())[exposed]
    loads[exposed] = loads_of(columns, plan, model, settings).capacity
    cause = (
        "the held load would buckle the member about its weak axis; give braced = true if that is prevented"
    )
    notes.refuse(held >= loads, NotCoveredError(cause))
    notes.warn(
        (held > _NEAR_SIDEWAYS * loads) & (held < loads), cautions.HELD_NEAR_SIDEWAYS, share=held / loads
    )
