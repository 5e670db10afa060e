"""What a reader of a score should know before trusting it."""

from collections.abc import Iterable, Mapping, Sequence

from cfst_fibre.models.lookup import MODELS
from cfst_fibre.models.model import Model
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.scoring.predictors import Row


def fitted_caution(name: str, model: Model) -> str:
    """A warning if the model's score may come from the very tests that shaped it, or else ""."""
    if any(word.startswith("calibrated") for word in model.parts.values()):
        origin = "was" if model.name in MODELS else "derives from a model that was"
        doubt = f"{name} {origin} fitted to published tests. If these are among them"
    elif model._values:
        doubt = f"{name} has adjusted parameters. If they were fitted to these tests"
    else:
        return ""
    return f"{doubt}, its figures flatter it: only tests from other programmes are a fair trial."


def fitted_to_library(model: Model) -> bool:
    """Whether the bundled curves helped to shape the model, or one of its laws."""
    return any(word.startswith("calibrated") and word != "calibrated-1" for word in model.parts.values())


def unchecked_cautions(models: Mapping[str, Model], rows: Iterable[Row]) -> list[str]:
    """How far each formula was checked, where no source has confirmed it for the shapes of these rows."""
    families = {row.family for row in rows if isinstance(row, Specimen)}
    return [
        f"{name} is not fully checked against its sources: "
        + ", ".join(f"{part} ({checked})" for part, checked in parts.items())
        + "."
        for name, model in models.items()
        if (parts := model.unchecked(families))
    ]


def unmodelled_cautions(rows: Iterable[Row]) -> list[str]:
    """One caution for each thing that some specimens have and cfst does not model."""
    ids: dict[str, dict[str, None]] = {}
    for row in rows:
        if isinstance(row, Specimen) and row.unmodelled:
            ids.setdefault(row.unmodelled, {})[row.id] = None
    return [
        f"Not modelled, in {first_and_others(list(names))}: {what}. Such a test is counted all the same."
        for what, names in ids.items()
    ]


def first_and_others(ids: Sequence[str]) -> str:
    return (ids[0] or "a row") + (f" and {len(ids) - 1:,} more" if len(ids) > 1 else "")
