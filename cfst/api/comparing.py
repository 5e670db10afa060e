"""A measured curve beside predicted ones."""

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any

from cfst.api.batches import make_settings
from cfst.api.simulation import model_for
from cfst.reading.arguments import CurveLike, measured_curve
from cfst.results.comparison import MEASURED, Comparison
from cfst_common.errors import InputError
from cfst_fibre.models.labels import Models, labelled_models, model_files
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.member import Member
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.curves.prediction import CurvePredictor
from cfst_validation.curves.preparation import kept, prepare_curve
from cfst_validation.properties import OWN_LAWS, has_own_laws, properties_of_each
from cfst_validation.scoring.cautions import unchecked_cautions

if TYPE_CHECKING:
    from cfst_fibre.sections.section import Column


def compare(
    curve: CurveLike,
    specimen: "Specimen | Column",
    *,
    model: Models = None,
    keep: str | Collection[str] = (),
    remove_rig: bool = False,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    **settings: Any,
) -> Comparison:
    """Clean a measured curve and compare it with one model or several.

    A cyclic record keeps its loops, and the prediction follows its turning points.

    Args:
        curve: a file, a DataFrame, the result of `read_curve`, or a dict of two arrays: N (kN) with strain,
            shortening or um (mm); H (kN) with displacement (mm) or drift; or M (kN·m) with curvature (1/mm).
        specimen: the one that was tested. A Column of polygons takes no model, and is labelled "own laws".
        model: one, a list, or a dict from your own labels to models.
        keep: what not to correct: "spikes", "noise", "slack" or "units".
        remove_rig: take the machine's flexibility out of a record made between its platens.
        sheet, columns, units: as for `read_curve`.
        settings: as for `simulate`.

    Returns:
        A Comparison.

    Examples:
        >>> import cfst
        >>> test = cfst.measured_tests()["xue-2012_N3-0-A"]
        >>> found = cfst.compare(test.curve, test.specimen, model="sakino", remove_rig=True)
        >>> found.errors["sakino"]["curve"] < 15
        True
    """
    if not isinstance(specimen, Member):
        raise InputError(f"the specimen must be a cfst.Specimen or Column, not {type(specimen).__name__}")
    rows = Batch.of([specimen])
    models = {OWN_LAWS: model_for(specimen, model)} if has_own_laws(rows)[0] else labelled_models(model)
    if MEASURED in models:
        raise InputError(f"a model cannot be labelled {MEASURED!r}, which names the record")
    raw = measured_curve(curve, lateral=specimen.setup != "column", sheet=sheet, columns=columns, units=units)
    (properties,) = properties_of_each([specimen])
    test = prepare_curve(raw, specimen, properties, keep=kept(keep), remove_rig=remove_rig)
    predict = CurvePredictor([test], make_settings(settings))
    curves = {name: predict(each)[0] for name, each in models.items()}
    if all(found.status != "ok" for found in curves.values()):
        raise InputError("; ".join(f"{name}: {found.message}" for name, found in curves.items()))
    files = [curve, *model_files(models.values())]
    comparison = Comparison(raw, test, curves, is_stub=properties.is_stub, files=files)
    if len(models) > 1:
        comparison.cautions += unchecked_cautions(models, rows)
    return comparison
