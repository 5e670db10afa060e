"""Law files that release 1.1.0 saved import public names from the inner modules that then held them."""

import ast

_HOMES_IN_1_1_0 = {
    "materials.errors": ("CfstError",),
    "fibre.model": ("Model",),
    "fibre.models": ("get_model",),
    "fibre.paths": ("cycles",),
    "fibre.section": ("Bar", "Column", "Region", "Section"),
    "fibre.specimen": ("Specimen",),
    "cfst.api.batches": ("run", "sweep"),
    "cfst.api.anchoring": ("anchor",),
    "cfst.api.capacity_factors": ("reliability",),
    "cfst.api.comparing": ("compare",),
    "cfst.api.curve_analysis": ("analyse_curve", "drifts_of"),
    "cfst.api.design": ("capacity",),
    "cfst.api.design_curves": ("column_curves", "interaction_diagram"),
    "cfst.api.fitting": ("fit",),
    "cfst.api.law": ("Law", "Laws", "laws"),
    "cfst.api.library": ("measured_tests",),
    "cfst.api.opensees.script": ("to_opensees",),
    "cfst.api.result": ("Result",),
    "cfst.api.results": ("Results", "load"),
    "cfst.api.section_analysis": (
        "bending_capacity",
        "biaxial_interaction",
        "interaction",
        "moment_curvature",
    ),
    "cfst.api.simulation": ("simulate",),
    "cfst.api.validating": ("validate",),
    "cfst.tables.curves": ("read_curve",),
    "cfst.tables.specimens": ("paper_tests", "read_specimens"),
}


def redirect_old_imports(module: ast.Module) -> None:
    """Make those imports take the names from `cfst`. The file itself is not changed."""
    for statement in module.body:
        if isinstance(statement, ast.ImportFrom):
            moved = _HOMES_IN_1_1_0.get(statement.module or "", ())
            if all(alias.name in moved for alias in statement.names):
                statement.module = "cfst"
