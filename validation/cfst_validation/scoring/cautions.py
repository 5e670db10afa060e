"""What a reader of a score should know before trusting it."""

from collections.abc import Mapping, Sequence

import numpy as np

from cfst_fibre.models.lookup import MODELS
from cfst_fibre.models.model import Model
from cfst_fibre.specimens.batch import Batch
from cfst_materials.part import BUNDLED_CURVES
from cfst_validation.properties import families, has_own_laws, is_valid


def fitted_caution(name: str, model: Model) -> str:
    """A warning if the model's score may come from the very tests that shaped it, or else ""."""
    if _fitted_to(model):
        origin = "was" if model in MODELS.values() else "derives from a model that was"
        doubt = f"{name} {origin} fitted to published tests. If these are among them"
    elif model._values:
        doubt = f"{name} has adjusted parameters. If they were fitted to these tests"
    else:
        return ""
    return f"{doubt}, its figures flatter it: only tests from other programmes are a fair trial."


def fitted_to_library(model: Model) -> bool:
    """Whether the bundled curves helped to shape the model, or one of its laws."""
    return BUNDLED_CURVES in _fitted_to(model)


def _fitted_to(model: Model) -> set[str]:
    return {tests for part in model._parts_in_use().values() for tests in part.fitted_to}


def unchecked_cautions(models: Mapping[str, Model], tests: Batch) -> list[str]:
    """How far each formula was checked, where no source has confirmed it for the shapes of these tests."""
    present, cautions = set(families(tests.shape[is_valid(tests)])), []
    for name, model in models.items():
        if parts := model.unchecked(present):
            listed = ", ".join(f"{part} ({checked})" for part, checked in parts.items())
            cautions.append(f"{name} is not fully checked against its sources: {listed}.")
    return cautions


def unmodelled_cautions(*tests: Batch) -> list[str]:
    """One caution for each thing that some specimens have and cfst does not model."""
    ids: dict[str, dict[str, None]] = {}
    for batch in tests:
        for row in np.flatnonzero(is_valid(batch) & (batch.unmodelled != "")):
            ids.setdefault(batch.unmodelled[row], {})[batch.id[row]] = None
    return [
        f"Not modelled, in {first_and_others(list(names))}: {what}. Such a test is counted all the same."
        for what, names in ids.items()
    ]


def own_laws_cautions(*tests: Batch) -> list[str]:
    """A caution if some tests are of polygons, and so say nothing about any model."""
    ids = [name for batch in tests for name in batch.id[has_own_laws(batch)]]
    if not ids:
        return []
    return [
        f"A section of polygons carries its own laws, so no model or parameter changes the prediction for "
        f"{first_and_others(ids)}."
    ]


def first_and_others(ids: Sequence[str]) -> str:
    return (ids[0] or "a row") + (f" and {len(ids) - 1:,} more" if len(ids) > 1 else "")
