"""Capacities by design formula, and figures that set formulas beside fibre models and tests."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from os import PathLike
from typing import TYPE_CHECKING, Any, overload

from cfst.api.design_results import Capacities, Capacity
from fibre.member import Rejected, check_number
from fibre.specimen import Specimen
from materials.errors import InputError, NotCoveredError
from validation.codes import capacities, get_method, own_factors
from validation.codes.method import Factors, check_factor

if TYPE_CHECKING:
    from cfst.api.design_curves import Diagram

TableSource = str | PathLike[str] | Iterable[Specimen | Rejected]
_MOST_POINTS = 2000


def _factors(method: str, factored: bool, phi: float | None, phi_c: float | None) -> Factors | None:
    check_factor("phi", phi)
    check_factor("phi_c", phi_c)
    if phi is not None and phi_c is not None:
        return Factors(phi, phi_c)
    if phi is None and phi_c is None:
        return own_factors(method) if factored else None
    own = own_factors(method)
    return Factors(phi or own.phi, phi_c or own.phi_c)


@overload
def capacity(
    specimens: Specimen,
    *,
    method: str,
    factored: bool = ...,
    phi: float | None = ...,
    phi_c: float | None = ...,
) -> Capacity: ...


@overload
def capacity(
    specimens: TableSource,
    *,
    method: str,
    factored: bool = ...,
    phi: float | None = ...,
    phi_c: float | None = ...,
    sheet: str | None = ...,
    columns: Mapping[str, str] | None = ...,
    units: Mapping[str, str] | None = ...,
) -> Capacities: ...


def capacity(
    specimens: Specimen | TableSource,
    *,
    method: str,
    factored: bool = False,
    phi: float | None = None,
    phi_c: float | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
) -> Capacity | Capacities:
    """The capacity by a design formula of one specimen, or of each in a table or list.

    `N_max` is always nominal. `factored=True` adds `N_design` with the method's own capacity
    factors; `phi` (steel) and `phi_c` (concrete) replace them. One specimen that the method does
    not cover raises CfstError; in a table it gets the status "not_covered".
    """
    get_method(method)
    factors = _factors(method, factored, phi, phi_c)
    if isinstance(specimens, Specimen):
        (found,) = capacities([specimens], method, factors)
        if found.status != "ok":
            raise NotCoveredError(found.message)
        return Capacity(found, specimens, method, factors)
    from cfst.tables.specimens import as_rows

    rows = as_rows(specimens, sheet=sheet, columns=columns, units=units)
    return Capacities(rows, capacities(rows, method, factors), method, factors)


def _check_figure(specimen: Specimen, points: int) -> None:
    if not isinstance(specimen, Specimen):
        raise InputError(f"a figure needs one cfst.Specimen, not a {type(specimen).__name__}")
    if not isinstance(points, Integral) or not 5 <= points <= _MOST_POINTS:
        raise InputError(f"points = {points!r} must be a whole number from 5 to {_MOST_POINTS:,}")


def column_curves(
    specimen: Specimen,
    *,
    method: str | Sequence[str] | None = None,
    model: Any = None,
    tests: TableSource | None = None,
    max_slenderness: float = 50.0,
    points: int = 99,
) -> "Diagram":
    """Capacity against length, for the specimen's section, ends and eccentricity.

    `method` and `model` each take one or a list; with neither, ec4, aisc-360-22 and the default
    model are drawn. L/D runs from 1 to `max_slenderness`. `tests` adds those of a table that have
    the same family of shape and a like eccentricity.
    """
    from cfst.api.design_curves import trace_column_curves

    _check_figure(specimen, points)
    check_number("max_slenderness", max_slenderness)
    if not 2 <= max_slenderness <= 200:
        raise InputError(f"max_slenderness = {max_slenderness:g} must be an L/D from 2 to 200")
    return trace_column_curves(specimen, method, model, tests, max_slenderness, points)


def interaction_diagram(
    specimen: Specimen,
    *,
    method: str | Sequence[str] | None = None,
    model: Any = None,
    tests: TableSource | None = None,
    points: int = 60,
) -> "Diagram":
    """Axial load against first-order end moment at the specimen's length, or for its section if it has none.

    `method` and `model` are as in `column_curves`. `tests` adds those of a table that have the
    same family of shape, a like slenderness and a like ratio of end eccentricities.
    """
    from cfst.api.design_curves import trace_interaction

    _check_figure(specimen, points)
    return trace_interaction(specimen, method, model, tests, points)
