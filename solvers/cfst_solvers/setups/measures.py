"""The normalised measures that results are plotted against, and the model's intervals."""

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_fibre.models.model import Model
from cfst_fibre.sections.cross_sections import CrossSections
from cfst_fibre.sections.tube_laws import looks_stainless
from cfst_fibre.specimens.batch import Batch
from cfst_solvers.collecting import Collector
from cfst_solvers.settings import Settings
from cfst_solvers.setups.planning import Plan

_USUAL = Settings()


def section_measures(sections: CrossSections) -> dict[str, Array]:
    return {"squash_load": sections.squash_load, "xi": sections.confinement_factor()}


def relative_slenderness(sections: CrossSections, plan: Plan) -> Array:
    """√(squash load / Euler load), with the stiffness of EN 1994-1-1, in the direction of bending."""
    EI, length = sections.stiffness.along(plan.spread(plan.degrees, sections))[plan.row], plan.L
    if np.count_nonzero(plan.spring_top + plan.spring_bottom):
        for spring in (plan.spring_top, plan.spring_bottom):
            # Newmark's rule for ends on springs: each end divides the squared length by one to two.
            length = length / np.sqrt(2 - np.pi**2 / (np.pi**2 + 2e6 * spring * plan.L / EI))
    return length / np.pi * np.sqrt(1e3 * sections.squash_load[plan.row] / EI)


def add_intervals(
    collector: Collector, model: Model, settings: Settings, beams: AnyArray, usual: AnyArray
) -> None:
    """An interval holds only for the kind of specimen, and the settings, that it was measured with.

    `usual` marks the rows that were solved by the solver that `auto` would pick.
    """
    as_measured = (
        (settings.strain_limit, settings.hinge_length) == (_USUAL.strain_limit, _USUAL.hinge_length)
        and settings.mesh >= _USUAL.mesh
        and settings.stations >= _USUAL.stations
        and settings.stop_fraction <= _USUAL.stop_fraction
        and not (settings.strains or settings.curvatures)
    )
    if model._scatter is None or not as_measured:
        return
    cases = collector.cases
    model._scatter.add_intervals(cases, beams)
    unlike = ~(usual & _plain(collector.batch))
    if unlike.any():
        for name in ("N_low", "N_high", "M_low", "M_high"):
            cases[name][unlike] = np.nan


def _plain(s: Batch) -> AnyArray | bool:
    if not s.has("unmodelled", "steel_type", "bars", "Di", "inner_d", "setup", "fu"):
        return True
    bare = ~(s.bars > 0) & np.isnan(s.Di) & np.isnan(s.inner_d) & ~looks_stainless(s)
    return bare & (s.unmodelled == "") & (s.steel_type == "carbon") & (s.setup == "column")
