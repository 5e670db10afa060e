"""Fit a model's parameters to measured peaks and curves."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from cfst.api.batches import make_settings
from cfst.api.library import Curves, as_library
from cfst.reading.arguments import Tests
from cfst.results.fit import Fit
from cfst.results.library import Library
from cfst_common.errors import InputError, unknown_name
from cfst_fibre.models.lookup import ModelLike, get_model
from cfst_validation.curves.prediction import CurveTest
from cfst_validation.curves.preparation import kept, prepare_curve
from cfst_validation.fitting.evidence import Evidence
from cfst_validation.fitting.search import (
    Bounds,
    FitOptions,
    check_folds,
    choose_parameters,
    cross_validate,
    fit_model,
)
from cfst_validation.properties import properties_of_each
from cfst_validation.scoring.curve_scores import as_scored, wants_rig_removed

TARGETS = ("peaks", "curves", "both")


def fit(
    tests: "Tests | Library" = None,
    *,
    parameters: str | Iterable[str] | Mapping[str, Bounds | None],
    model: ModelLike = None,
    curves: Curves = None,
    to: str = "both",
    loss: str = "soft_l1",
    loss_scale: float = 0.05,
    pull: float = 0.0,
    folds: int = 5,
    seed: int = 0,
    keep: str | Collection[str] = (),
    remove_rig: bool | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    **settings: Any,
) -> Fit:
    """Fit some of a model's parameters, and cross-validate by leaving out whole programmes.

    Args:
        tests: a table, a DataFrame, specimens, a folder, or `measured_tests()`. None: the papers' 115 tests.
        parameters: names from `model.parameters`, or a dict of name: (low, high).
        model: the model to start from.
        curves: a folder of measured curves, or a dict from id to a curve as `compare` takes it.
        to: "peaks", "curves" or "both". A curve weighs as much as one peak.
        loss, loss_scale: soft_l1, huber, cauchy or linear, and the miss beyond which a test counts for less.
        pull: towards the start values; 1 weighs about as much as one test.
        folds, seed: 0 folds skips the cross-validation. `seed` deals the programmes into the folds.
        keep: what not to correct in the curves, as for `compare`.
        remove_rig: whether to take the machine's flexibility out of axial records. By default that is done
            only for a folder's curves, which are taken just as `validate` takes them.
        sheet, columns, units: as for `read_specimens` and `read_curve`.
        settings: as for `simulate`.

    Returns:
        A Fit.

    Examples:
        >>> import cfst
        >>> fitted = cfst.fit(cfst.measured_tests(), model="sakino", parameters="fc_factor", folds=0)
        >>> fitted.model.name
        'sakino-fitted'
    """
    if to not in TARGETS:
        raise unknown_name("target", to, TARGETS)
    start, options = get_model(model), FitOptions(loss=loss, loss_scale=loss_scale, pull=pull)
    chosen = choose_parameters(start, [parameters] if isinstance(parameters, str) else parameters)
    library = as_library(tests, curves, sheet=sheet, columns=columns, units=units)
    measured, unusable = _prepared(library, kept(keep), remove_rig) if to != "peaks" else ([], [])
    if to == "curves" and not measured:
        raise InputError(
            f"there are no curves to fit to; {unusable[0] if unusable else 'give some with --curve'}"
        )
    if remove_rig is not None and not measured:
        raise InputError("--remove-rig (remove_rig) is for measured curves, and none is fitted")
    peaks = library._peak_rows() if to != "curves" else ()
    evidence = Evidence(peaks, measured, settings=make_settings(settings))
    if folds != 0:
        check_folds(folds, seed)
    estimate = fit_model(start, chosen, evidence, options)
    programmes = {group for index, group in enumerate(evidence.groups) if index not in estimate.unused}
    held_out = None
    if folds != 0 and len(programmes) > 1:
        held_out = cross_validate(start, chosen, evidence, options, folds=folds, seed=seed)
    found = Fit(start, chosen, evidence, estimate, held_out, unusable, [*library._files, *start._files])
    rig_left_in = bool(measured) and library.folder is None and remove_rig is None
    if rig_left_in and any(wants_rig_removed(test, None) for test in library):
        found.cautions.append(
            "The column `gauge` says that some curves include the rig's flexibility, which was left in. "
            "--remove-rig (remove_rig=True) takes it out, as `validate` does."
        )
    return found


def _prepared(
    library: Library, keep: Collection[str], remove_rig: bool | None
) -> tuple[list[CurveTest], list[str]]:
    """The curves made ready, and why any of a folder's could not be."""
    ready, unusable = [], list(library.unread.values())
    for test, s in zip(library, properties_of_each([test.specimen for test in library]), strict=True):
        if library.folder is None:
            has_rig = wants_rig_removed(test, bool(remove_rig))
            ready.append(prepare_curve(test.curve, test.specimen, s, keep=keep, remove_rig=has_rig))
            continue
        try:
            ready.append(as_scored(test, s, remove_rig=remove_rig, keep=keep))
        except InputError as error:
            unusable.append(str(error))
    return ready, unusable
