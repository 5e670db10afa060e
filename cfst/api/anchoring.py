"""A model updated from a few tests of your own."""

import warnings
from collections.abc import Mapping, Sequence

from cfst.reading.specimens import TableLike, as_rows
from cfst.results.anchored import Anchored
from cfst_common.errors import InputError
from cfst_fibre.models.lookup import ModelLike, get_model
from cfst_fibre.models.model import Model
from cfst_fibre.specimens.member import Member


def anchor(
    tests: TableLike | Member | Sequence[Member],
    model: ModelLike = None,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
) -> Model:
    """Update a model from a few tests of one programme, to predict that programme's other specimens.

    One test is enough. A test that is left out or discounted is named in a warning. So is a Column of
    polygons, with its measured/predicted: it carries its own laws, and so cannot update a model.

    Args:
        tests: A Specimen, a list, a table's path or a DataFrame, with `N_test` (kN) or a beam's `M_test`
            (kN·m).
        model: The model to start from; by default the default one.
        sheet: As in `read_specimens`, and so are `columns` and `units`.

    Returns:
        The model with new values of `fy_factor`, `fc_factor` and `bow_factor`. If the starting model has
        intervals, they are updated for the kinds of member that were tested. `Model.save` keeps both.

    Examples:
        >>> tested = cfst.Specimen(shape="circular", D=165, t=3, fy=350, fc=45, L=500, N_test=2000)
        >>> cfst.anchor(tested, "han").parameters["fc_factor"] > 1
        True
    """
    if tests is None:
        raise InputError("give the tests to anchor on")
    anchored = Anchored(as_rows(tests, sheet=sheet, columns=columns, units=units), get_model(model))
    for caution in anchored.cautions():
        warnings.warn(caution, stacklevel=2)
    return anchored.found.model
