"""Fibre-element analysis of concrete-filled steel tube columns.

Units are mm, MPa, kN and kN·m; strain is a plain ratio; compression is positive.
Only the names listed here are public. They load on first use, which keeps start-up short.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING, Any

from cfst.version import __version__ as __version__

if TYPE_CHECKING:
    from cfst.api.anchoring import anchor as anchor
    from cfst.api.batches import load as load
    from cfst.api.batches import run as run
    from cfst.api.batches import sweep as sweep
    from cfst.api.capacity_factors import reliability as reliability
    from cfst.api.comparing import compare as compare
    from cfst.api.curve_analysis import analyse_curve as analyse_curve
    from cfst.api.curve_analysis import drifts_of as drifts_of
    from cfst.api.design import capacity as capacity
    from cfst.api.design_curves import column_curves as column_curves
    from cfst.api.design_curves import interaction_diagram as interaction_diagram
    from cfst.api.export import to_opensees as to_opensees
    from cfst.api.fitting import fit as fit
    from cfst.api.laws import laws as laws
    from cfst.api.library import measured_tests as measured_tests
    from cfst.api.section_analysis import bending_capacity as bending_capacity
    from cfst.api.section_analysis import biaxial_interaction as biaxial_interaction
    from cfst.api.section_analysis import interaction as interaction
    from cfst.api.section_analysis import moment_curvature as moment_curvature
    from cfst.api.simulation import simulate as simulate
    from cfst.api.validating import validate as validate
    from cfst.reading.curves import read_curve as read_curve
    from cfst.reading.specimens import Table as Table
    from cfst.reading.specimens import paper_tests as paper_tests
    from cfst.reading.specimens import read_specimens as read_specimens
    from cfst.results.capacities import Capacities as Capacities
    from cfst.results.capacities import Capacity as Capacity
    from cfst.results.comparison import Comparison as Comparison
    from cfst.results.curve_analysis import CurveAnalysis as CurveAnalysis
    from cfst.results.diagram import Diagram as Diagram
    from cfst.results.fibres import Fibres as Fibres
    from cfst.results.fit import Fit as Fit
    from cfst.results.law import Law as Law
    from cfst.results.law import Laws as Laws
    from cfst.results.law_points import LawPoints as LawPoints
    from cfst.results.library import Library as Library
    from cfst.results.reliability import Reliability as Reliability
    from cfst.results.result import Result as Result
    from cfst.results.results import Results as Results
    from cfst.results.script import Script as Script
    from cfst.results.validation import Validation as Validation
    from cfst_common.errors import CfstError as CfstError
    from cfst_common.errors import ConvergenceError as ConvergenceError
    from cfst_common.errors import InputError as InputError
    from cfst_common.errors import LawError as LawError
    from cfst_common.errors import NotCoveredError as NotCoveredError
    from cfst_common.errors import UnknownIdError as UnknownIdError
    from cfst_fibre.models.lookup import get_model as get_model
    from cfst_fibre.models.model import Model as Model
    from cfst_fibre.sections.section import Bar as Bar
    from cfst_fibre.sections.section import Column as Column
    from cfst_fibre.sections.section import Region as Region
    from cfst_fibre.sections.section import Section as Section
    from cfst_fibre.specimens.paths import cycles as cycles
    from cfst_fibre.specimens.specimen import Specimen as Specimen
    from cfst_validation.curves.measured import MeasuredCurve as MeasuredCurve
    from cfst_validation.curves.measured import MeasuredTest as MeasuredTest

_HOMES = {
    "anchor": "cfst.api.anchoring",
    "load": "cfst.api.batches",
    "run": "cfst.api.batches",
    "sweep": "cfst.api.batches",
    "reliability": "cfst.api.capacity_factors",
    "compare": "cfst.api.comparing",
    "analyse_curve": "cfst.api.curve_analysis",
    "drifts_of": "cfst.api.curve_analysis",
    "capacity": "cfst.api.design",
    "column_curves": "cfst.api.design_curves",
    "interaction_diagram": "cfst.api.design_curves",
    "to_opensees": "cfst.api.export",
    "fit": "cfst.api.fitting",
    "laws": "cfst.api.laws",
    "measured_tests": "cfst.api.library",
    "bending_capacity": "cfst.api.section_analysis",
    "biaxial_interaction": "cfst.api.section_analysis",
    "interaction": "cfst.api.section_analysis",
    "moment_curvature": "cfst.api.section_analysis",
    "simulate": "cfst.api.simulation",
    "validate": "cfst.api.validating",
    "read_curve": "cfst.reading.curves",
    "Table": "cfst.reading.specimens",
    "paper_tests": "cfst.reading.specimens",
    "read_specimens": "cfst.reading.specimens",
    "Capacities": "cfst.results.capacities",
    "Capacity": "cfst.results.capacities",
    "Comparison": "cfst.results.comparison",
    "CurveAnalysis": "cfst.results.curve_analysis",
    "Diagram": "cfst.results.diagram",
    "Fibres": "cfst.results.fibres",
    "Fit": "cfst.results.fit",
    "Law": "cfst.results.law",
    "Laws": "cfst.results.law",
    "LawPoints": "cfst.results.law_points",
    "Library": "cfst.results.library",
    "Reliability": "cfst.results.reliability",
    "Result": "cfst.results.result",
    "Results": "cfst.results.results",
    "Script": "cfst.results.script",
    "Validation": "cfst.results.validation",
    "CfstError": "cfst_common.errors",
    "ConvergenceError": "cfst_common.errors",
    "InputError": "cfst_common.errors",
    "LawError": "cfst_common.errors",
    "NotCoveredError": "cfst_common.errors",
    "UnknownIdError": "cfst_common.errors",
    "get_model": "cfst_fibre.models.lookup",
    "Model": "cfst_fibre.models.model",
    "Bar": "cfst_fibre.sections.section",
    "Column": "cfst_fibre.sections.section",
    "Region": "cfst_fibre.sections.section",
    "Section": "cfst_fibre.sections.section",
    "cycles": "cfst_fibre.specimens.paths",
    "Specimen": "cfst_fibre.specimens.specimen",
    "MeasuredCurve": "cfst_validation.curves.measured",
    "MeasuredTest": "cfst_validation.curves.measured",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'cfst' has no attribute {name!r}")
    value = globals()[name] = getattr(_import_module(_HOMES[name]), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
