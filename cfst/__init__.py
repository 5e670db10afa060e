"""Fibre-element analysis of concrete-filled steel tube columns.

Units are mm, MPa, kN and kN·m; strain is a plain ratio; compression is positive.
Only the names listed here are public. They load on first use, which keeps start-up short.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING, Any

from cfst.version import __version__ as __version__

if TYPE_CHECKING:
    from cfst.api.anchoring import anchor as anchor
    from cfst.api.batches import run as run
    from cfst.api.batches import sweep as sweep
    from cfst.api.capacity_factors import reliability as reliability
    from cfst.api.comparing import compare as compare
    from cfst.api.curve_analysis import analyse_curve as analyse_curve
    from cfst.api.curve_analysis import drifts_of as drifts_of
    from cfst.api.design import capacity as capacity
    from cfst.api.design_curves import column_curves as column_curves
    from cfst.api.design_curves import interaction_diagram as interaction_diagram
    from cfst.api.fitting import fit as fit
    from cfst.api.law import Law as Law
    from cfst.api.law import Laws as Laws
    from cfst.api.law import laws as laws
    from cfst.api.library import measured_tests as measured_tests
    from cfst.api.opensees.script import to_opensees as to_opensees
    from cfst.api.result import Result as Result
    from cfst.api.results import Results as Results
    from cfst.api.results import load as load
    from cfst.api.section_analysis import bending_capacity as bending_capacity
    from cfst.api.section_analysis import biaxial_interaction as biaxial_interaction
    from cfst.api.section_analysis import interaction as interaction
    from cfst.api.section_analysis import moment_curvature as moment_curvature
    from cfst.api.simulation import simulate as simulate
    from cfst.api.validating import validate as validate
    from cfst.tables.curves import read_curve as read_curve
    from cfst.tables.specimens import paper_tests as paper_tests
    from cfst.tables.specimens import read_specimens as read_specimens
    from cfst_common.errors import CfstError as CfstError
    from cfst_fibre.models.lookup import get_model as get_model
    from cfst_fibre.models.model import Model as Model
    from cfst_fibre.sections.section import Bar as Bar
    from cfst_fibre.sections.section import Column as Column
    from cfst_fibre.sections.section import Region as Region
    from cfst_fibre.sections.section import Section as Section
    from cfst_fibre.specimens.paths import cycles as cycles
    from cfst_fibre.specimens.specimen import Specimen as Specimen

_HOMES = {
    "CfstError": "cfst_common.errors",
    "Specimen": "cfst_fibre.specimens.specimen",
    "cycles": "cfst_fibre.specimens.paths",
    "Bar": "cfst_fibre.sections.section",
    "Column": "cfst_fibre.sections.section",
    "Region": "cfst_fibre.sections.section",
    "Section": "cfst_fibre.sections.section",
    "Model": "cfst_fibre.models.model",
    "get_model": "cfst_fibre.models.lookup",
    "Law": "cfst.api.law",
    "Laws": "cfst.api.law",
    "laws": "cfst.api.law",
    "Result": "cfst.api.result",
    "simulate": "cfst.api.simulation",
    "bending_capacity": "cfst.api.section_analysis",
    "biaxial_interaction": "cfst.api.section_analysis",
    "interaction": "cfst.api.section_analysis",
    "moment_curvature": "cfst.api.section_analysis",
    "Results": "cfst.api.results",
    "load": "cfst.api.results",
    "run": "cfst.api.batches",
    "sweep": "cfst.api.batches",
    "paper_tests": "cfst.tables.specimens",
    "read_specimens": "cfst.tables.specimens",
    "read_curve": "cfst.tables.curves",
    "validate": "cfst.api.validating",
    "compare": "cfst.api.comparing",
    "anchor": "cfst.api.anchoring",
    "measured_tests": "cfst.api.library",
    "analyse_curve": "cfst.api.curve_analysis",
    "drifts_of": "cfst.api.curve_analysis",
    "to_opensees": "cfst.api.opensees.script",
    "fit": "cfst.api.fitting",
    "capacity": "cfst.api.design",
    "column_curves": "cfst.api.design_curves",
    "interaction_diagram": "cfst.api.design_curves",
    "reliability": "cfst.api.capacity_factors",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'cfst' has no attribute {name!r}")
    value = globals()[name] = getattr(_import_module(_HOMES[name]), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
