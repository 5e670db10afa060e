"""The curve of one specimen."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from cfst.api.docstrings import describes_settings
from cfst.results.result import Result
from cfst_common import errors
from cfst_common.errors import InputError
from cfst_fibre.models.lookup import ModelLike, get_model
from cfst_fibre.models.model import Model
from cfst_fibre.specimens.member import Member
from cfst_fibre.specimens.specimen import Specimen
from cfst_solvers.settings import Settings
from cfst_solvers.setups.dispatch import solve
from cfst_solvers.solution import Solution

if TYPE_CHECKING:
    from cfst_fibre.sections.section import Column

_ERRORS = {
    error.status: error
    for error in (errors.InputError, errors.NotCoveredError, errors.LawError, errors.ConvergenceError)
}


def model_for(specimen: Any, model: Any) -> Model:
    """The model to use, once the specimen is known to be one that can take it."""
    if not isinstance(specimen, Member):
        raise InputError(
            f"expected a Specimen or a Column, not {type(specimen).__name__}; for a table use cfst.run"
        )
    if model is not None and not isinstance(specimen, Specimen):
        raise InputError("a Section carries its own laws, so it takes no model")
    return get_model(model)


def checked(solution: Solution, specimen: "Specimen | Column", model: Model, settings: Settings) -> Result:
    """The one case as a Result; a failure is raised, with the points before it as the error's `result`."""
    result = Result._of(solution, specimen, model, settings)
    if result.status != "ok":
        error = _ERRORS[result.status](f"{specimen.id}: {result.message}" if specimen.id else result.message)
        error.result = result
        raise error
    return result


@describes_settings
def simulate(
    specimen: "Specimen | Column",
    *,
    model: ModelLike = None,
    solver: str = Settings.solver,
    points: int = Settings.points,
    mesh: int = Settings.mesh,
    stations: int = Settings.stations,
    strain_limit: float = Settings.strain_limit,
    max_strain: float | None = Settings.max_strain,
    stop_fraction: float = Settings.stop_fraction,
    hinge_length: float = Settings.hinge_length,
    strains: Sequence[float] | str = Settings.strains,
) -> Result:
    """The whole curve of one specimen.

    That is load against strain for a stub, load against deflection for a longer or eccentric column, and
    transverse load against displacement for a beam or a cantilever. The keywords after `model` are the
    solver's settings.

    Args:
        specimen: a Specimen, or a Column of polygons.
        model: a name, a model file or a Model; by default, `calibrated`.

    Returns:
        A Result, in mm, MPa, kN and kN·m.

    Raises:
        CfstError: if the specimen cannot be solved. Its `result` has any points that were.

    Examples:
        >>> column = cfst.Specimen(shape="circular", D=140, t=4, fy=355, fc=40, L=2000, e=20)
        >>> round(cfst.simulate(column, model="han").N_max, -1)
        670.0
    """
    chosen = model_for(specimen, model)
    settings = Settings.among(locals())
    return checked(solve([specimen], chosen, settings), specimen, chosen, settings)
