"""Capacities by design formula."""

from collections.abc import Mapping, Sequence
from typing import Any, overload

from cfst.reading.specimens import TableLike, TableStream, as_batch, as_rows, is_table, stream_specimens
from cfst.results.capacities import Block, Capacities, Capacity
from cfst_common.errors import NotCoveredError
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.codes import get_method, own_factors
from cfst_validation.codes.evaluation import evaluate
from cfst_validation.codes.method import NOMINAL, Factors, check_factor

BLOCK_ROWS = 2000


def _factors(method: str, factored: bool, phi: float | None, phi_c: float | None) -> Factors | None:
    check_factor("phi", phi)
    check_factor("phi_c", phi_c)
    if phi is None and phi_c is None:
        return own_factors(method) if factored else None
    own = (get_method(method).factors or NOMINAL) if phi and phi_c else own_factors(method)
    return Factors(phi or own.phi, phi_c or own.phi_c, characteristic=factored and own.characteristic)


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
    specimens: TableLike,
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
    specimens: Specimen | TableLike,
    *,
    method: str,
    factored: bool = False,
    phi: float | None = None,
    phi_c: float | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
) -> Capacity | Capacities:
    """Find the capacity of one specimen, or of each in a table, by a design formula.

    Args:
        specimens: A Specimen, a list of them, a table's path or a DataFrame.
        method: A formula's name, such as "ec4". `cfst models` lists them.
        factored: Whether to add `N_design` and `M_design`, with the method's own capacity factors.
        phi: The factor on the steel, in place of the method's own.
        phi_c: The same for the concrete.
        sheet: As in `read_specimens`, and so are `columns` and `units`.

    Returns:
        A `Capacity` for one specimen, and otherwise `Capacities`, in kN and kN·m. `N_max` is always nominal.
        A row that the method does not cover has the status "not_covered".

    Raises:
        CfstError: The method does not cover the one specimen given.

    Examples:
        >>> tube = cfst.Specimen(shape="square", D=200, t=10, fy=300, fc=40)
        >>> round(cfst.capacity(tube, method="ec4").N_max)
        3576
    """
    formula, factors = get_method(method), _factors(method, factored, phi, phi_c)
    rows: Any = specimens
    if not isinstance(specimens, TableStream):
        read = stream_specimens if is_table(specimens) else as_rows
        rows = read(rows, sheet=sheet, columns=columns, units=units)

    def evaluated(batch: Batch, made_from: Sequence[Any] | None = None) -> Block:
        return Block(batch, evaluate(formula, batch, factors), method, factors, made_from)

    if isinstance(rows, TableStream):
        blocks = (evaluated(chunk.batch()) for chunk in rows.chunks(BLOCK_ROWS))
        return Capacities(blocks, method, factors, rows.path, spool=True)
    whole = evaluated(as_batch(rows), rows)
    if not isinstance(specimens, Specimen):
        return Capacities([whole] if rows else [], method, factors, getattr(rows, "path", None), spool=False)
    if (found := Capacity(whole, 0)).status != "ok":
        raise NotCoveredError(found.message)
    return found
