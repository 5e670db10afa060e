"""Score models and design formulas on measured peaks, and models on measured curves."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from cfst.api.batches import make_settings
from cfst.api.library import Curves, as_library, measured_tests
from cfst.output.report.contents import Contents
from cfst.reading.arguments import Tests
from cfst.results.library import BUNDLED, CREDIT, Library
from cfst.results.validation import Validation, reason_given
from cfst_common.errors import InputError
from cfst_fibre.models.labels import Models, labelled_models, model_files
from cfst_fibre.models.lookup import get_model
from cfst_fibre.models.model import Model
from cfst_fibre.specimens.batch import Batch
from cfst_solvers.cautions import FAR_FROM_TEST
from cfst_solvers.settings import Settings
from cfst_validation.codes import get_method, method_names
from cfst_validation.properties import OWN_LAWS, has_own_laws, is_valid
from cfst_validation.scoring.cautions import (
    first_and_others,
    fitted_caution,
    fitted_to_library,
    own_laws_cautions,
    unchecked_cautions,
    unmodelled_cautions,
)
from cfst_validation.scoring.curve_card import CurveCard
from cfst_validation.scoring.curve_scores import CurveSet
from cfst_validation.scoring.peak_card import PeakCard
from cfst_validation.scoring.predictors import PeakPredictor

# zhou covers circles only, and alone it would shrink the common rows to those.
DEFAULT_MODELS = (None, "han", "zhou+han", "liang", "sakino")


def validate(
    tests: "Tests | Library" = None,
    *,
    model: Models = None,
    method: str | Iterable[str] | None = None,
    curves: Curves | bool = None,
    remove_rig: bool | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    **settings: Any,
) -> Validation:
    """Score fibre models and design formulas side by side on peak loads, and the models on whole curves.

    Args:
        tests: a table, a DataFrame, Specimens or Columns, or a folder as `measured_tests` reads it. A column
            needs N_test, and a beam or cantilever H_test or M_test. None takes the peaks of the papers' 115
            tests and the bundled curves.
        model: one, a list, or a dict from your own labels to models.
        method: one design formula or a list. With no model or method, the default and the published models.
        curves: a folder of curves for the table, or a dict from id to curve. False scores peaks alone.
        remove_rig: whether to take the machine's flexibility out of axial records. By default that is done
            where the table's column `gauge` says platens or unknown.
        sheet, columns, units: as for `read_specimens` and `read_curve`.
        settings: as for `simulate`.

    Returns:
        A Validation.

    Examples:
        >>> import cfst
        >>> stubs = cfst.validate(model="sakino").curve_statistics()[0]
        >>> stubs["predictor"], stubs["n"], round(stubs["gap"], 1)
        ('sakino', 89, 9.3)
    """
    methods = list(dict.fromkeys(method_names(method)))
    for name in methods:
        get_method(name)
    models = labelled_models(model, default=() if methods else DEFAULT_MODELS)
    chosen = make_settings(settings)
    given = None if isinstance(curves, bool) else curves
    library = as_library(tests, given, sheet=sheet, columns=columns, units=units)
    models_apply = _takes_a_model(library._batch)
    if not models_apply and not model and not methods:
        models = {OWN_LAWS: get_model()}

    title = "The papers' tests" if tests is None else library._title
    rows = library._peak_rows()
    card = _peak_card(rows, models, methods, chosen)
    cautions = _peak_cautions(library, rows, models, models_apply=models_apply, named=bool(model))
    contents = Contents(title, card, cautions + _unit_slips(card), library._notes())

    own_curves = tests is not None or bool(given)
    wants_curves = bool(models) and curves is not False
    measured = measured_tests() if wants_curves and not own_curves else library
    if wants_curves and (measured.tests or measured.unread):
        if len(models) == 1 and measured.folder == BUNDLED:
            models = _with_references(models)
        curve_set = CurveSet(measured.tests, every=True, remove_rig=remove_rig, settings=chosen)
        _add_curves(contents, measured, curve_set, models)
    else:
        _refuse_curve_arguments(given, remove_rig)
    _check_any_scored(contents)
    contents.definitions = _definitions(models, chosen, models_apply=models_apply)
    # A bundled curve that a model cannot follow is no fault in the user's input.
    curves_failed = own_curves and contents.curves is not None and not contents.curves.complete
    files = [*library._files, *measured._files, *model_files(models.values())]
    return Validation(contents, files, complete=card.complete and not curves_failed)


def _peak_card(rows: Batch, models: Mapping[str, Model], methods: list[str], settings: Settings) -> PeakCard:
    peaks = PeakPredictor(rows, settings)
    predictions = {name: peaks(each) for name, each in models.items()}
    for name in methods:
        label = f"{name} formula" if name in predictions or name in DEFAULT_MODELS else name
        predictions[label] = peaks.by_formula(name)
    return PeakCard(rows, predictions)


def _peak_cautions(
    library: Library, rows: Batch, models: Mapping[str, Model], *, models_apply: bool, named: bool
) -> list[str]:
    """`named` is whether the user chose the models."""
    cautions: list[str] = []
    if models_apply:
        cautions += filter(None, (fitted_caution(name, each) for name, each in models.items()))
    if named or (models and models_apply):
        cautions += own_laws_cautions(library._batch)
    return [*cautions, *unchecked_cautions(models, rows), *unmodelled_cautions(rows)]


def _refuse_curve_arguments(curves: Curves, remove_rig: bool | None) -> None:
    if curves:
        raise InputError("a design formula gives no curve; name a model to score the curves with")
    if remove_rig is not None:
        raise InputError("--remove-rig (remove_rig) is for measured curves, and none is scored")


def _check_any_scored(contents: Contents) -> None:
    cards = [contents.peaks, contents.curves] if contents.curves else [contents.peaks]
    if not any(card.any_scored for card in cards):
        reasons = [reason_given(reason) for card in cards for reason in card.unscored()]
        raise InputError(" ".join([f"{contents.title}: no row could be scored.", *reasons[:1]]).strip())


def _definitions(models: Mapping[str, Model], settings: Settings, *, models_apply: bool) -> dict[str, str]:
    definitions = {name: each.describe() for name, each in models.items()} if models_apply else {}
    if models:
        definitions["Solver settings"] = json.dumps(asdict(settings))
    return definitions


def _takes_a_model(tests: Batch) -> bool:
    """False if every valid row carries its own laws."""
    own_laws = has_own_laws(tests)
    return not own_laws.any() or bool((is_valid(tests) & ~own_laws).any())


def _with_references(models: dict[str, Model]) -> dict[str, Model]:
    """A lone model's gap says little, so the usual ones are set beside it."""
    ((label, own),) = models.items()
    usual = labelled_models(DEFAULT_MODELS).items()
    return models | {
        name: each for name, each in usual if name != label and each.describe() != own.describe()
    }


def _add_curves(contents: Contents, library: Library, curves: CurveSet, models: Mapping[str, Model]) -> None:
    specimens = Batch.of([test.specimen for test in curves.tests])
    contents.curves = CurveCard(curves, models, library.unread)
    contents.curve_title, bundled = library._title, library.folder == BUNDLED
    cautions = contents.curve_cautions
    applied = models if _takes_a_model(specimens) else {}
    for name, model in applied.items():
        if unchecked_cautions({name: model}, specimens):
            contents.unchecked.add(name)
        if bundled and fitted_to_library(model):
            contents.fitted.add(name)
            cautions.append(
                f"The bundled stub and member curves helped to shape {name}, so its figures on them flatter "
                "it. The manual's page on the calibrated model has figures for programmes left out."
            )
        elif model._values or (not bundled and fitted_to_library(model)):
            cautions.append(fitted_caution(name, model))
    cautions += [*unchecked_cautions(models, specimens), *unmodelled_cautions(specimens)]
    if count := sum(test.rig_removed for test in curves.prepared):
        cautions.append(
            f"The seating toe and any of the rig's flexibility were taken out of {count:,} of the records, "
            "so their rise is no test of a model's stiffness. --no-remove-rig (remove_rig=False) keeps them."
        )
    if bundled:
        cautions.append(CREDIT)


def _unit_slips(card: PeakCard) -> list[str]:
    """A caution if some test is so far from every prediction that its unit is in doubt."""
    ratios = np.array(list(card.ratios.values()))
    near = (ratios <= FAR_FROM_TEST) & (ratios >= 1 / FAR_FROM_TEST)
    far = np.flatnonzero(np.isfinite(ratios).any(axis=0) & ~near.any(axis=0))
    if not len(far):
        return []
    return [
        f"The measured value of {first_and_others([card.ids[i] for i in far])} is over "
        f"{FAR_FROM_TEST} times from every prediction, and is counted all the same. "
        "Is it in kN, or for a beam in kN·m?"
    ]
