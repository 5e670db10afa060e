"""Column curves and interaction diagrams: formulas, fibre models and like tests together."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np

from cfst.api.section_analysis import interaction
from cfst.reading.specimens import TableLike
from cfst.results.diagram import LENGTHS, MAX_SLENDERNESS, Diagram, column_diagram
from cfst_common.errors import CfstError, InputError
from cfst_fibre.models.labels import Models, labelled_models
from cfst_fibre.models.model import Model
from cfst_fibre.specimens.member import check_number
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.codes import diagrams, get_method, method_names
from cfst_validation.codes.evaluation import evaluate
from cfst_validation.codes.working import KILO

DEFAULT_METHODS = ("ec4", "aisc-360-22")
_MOST_POINTS = 2000


def _chosen(
    specimen: Specimen, points: int, method: Any, model: Models
) -> tuple[list[str], dict[str, Model]]:
    if not isinstance(specimen, Specimen):
        raise InputError(f"a figure needs one cfst.Specimen, not a {type(specimen).__name__}")
    if not isinstance(points, Integral) or not 5 <= points <= _MOST_POINTS:
        raise InputError(f"points = {points!r} must be a whole number from 5 to {_MOST_POINTS:,}")
    methods = method_names(method)
    models = labelled_models(model, default=() if methods else (None,))
    if not methods and not model:
        methods = list(DEFAULT_METHODS)
    names = [get_method(name).name for name in dict.fromkeys(methods)]
    return names, models


def column_curves(
    specimen: Specimen,
    *,
    method: str | Sequence[str] | None = None,
    model: Models = None,
    tests: TableLike | None = None,
    max_slenderness: float = MAX_SLENDERNESS,
    points: int = LENGTHS,
) -> Diagram:
    """Trace capacity against length, for the specimen's section, ends and eccentricity.

    Args:
        specimen: The tube. Its own length is not used.
        method: One design formula or a list. With no `method` and no `model`, the curves are those of
            ec4, aisc-360-22 and the default model.
        model: One fibre model or a list.
        tests: A table. Those of its tests with the same family of shape and a like eccentricity are drawn.
        max_slenderness: L/D runs from 1 to this.
        points: The number of lengths.

    Returns:
        The curves, as `L` in mm and `N` in kN.

    Examples:
        >>> tube = cfst.Specimen(shape="square", D=200, t=10, fy=300, fc=40)
        >>> list(cfst.column_curves(tube, method=["ec4", "aij"]).curves)
        ['ec4', 'aij']
    """
    methods, models = _chosen(specimen, points, method, model)
    check_number("max_slenderness", max_slenderness)
    if not 2 <= max_slenderness <= 200:
        raise InputError(f"max_slenderness = {max_slenderness:g} must be an L/D from 2 to 200")
    return column_diagram(specimen, methods, models, max_slenderness, points)._finish(tests)


def interaction_diagram(
    specimen: Specimen,
    *,
    method: str | Sequence[str] | None = None,
    model: Models = None,
    tests: TableLike | None = None,
    points: int = 60,
) -> Diagram:
    """Trace axial load against first-order end moment, at the specimen's length.

    Args:
        specimen: The tube. If it has no length, the diagram is that of its section.
        method: As in `column_curves`.
        model: As in `column_curves`.
        tests: A table. Those of its tests with the same family of shape, a like slenderness and a like
            ratio of end eccentricities are drawn.
        points: The number of points on each curve.

    Returns:
        The curves, as `M` in kN·m and `N` in kN.

    Examples:
        >>> tube = cfst.Specimen(shape="square", D=200, t=10, fy=300, fc=40)
        >>> round(float(cfst.interaction_diagram(tube, method="ec4").curves["ec4"]["N"][0]))
        3576
    """
    methods, models = _chosen(specimen, points, method, model)
    rays, batch = diagrams.at_eccentricities(specimen, points)
    diagram = Diagram(specimen, "M")
    for name in methods:
        found = evaluate(get_method(name), batch)
        diagram._add_points(name, found.N_max * rays / KILO, found.N_max, found.reason, found.warnings)
    for label, one in models.items():
        name = diagram._name_model(label)
        try:
            result = interaction(specimen, model=one, member=specimen.L is not None, points=points)
        except CfstError as error:
            diagram.notes.append(f"{name}: no curve: {error}")
            continue
        diagram._add(name, result.M, result.N, np.full(len(result.N), bool(result.warnings)))
        if result.warnings:
            diagram.notes.append(f"{name}: warnings: {'; '.join(result.warnings)}")
    return diagram._finish(tests)
