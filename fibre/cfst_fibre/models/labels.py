"""Several models at once, each under a label of its own."""

from collections.abc import Iterable, Mapping

from cfst_fibre.models.lookup import ModelLike, get_model
from cfst_fibre.models.model import Model

Models = ModelLike | Iterable[ModelLike] | Mapping[str, ModelLike]


def labelled_models(model: Models, default: Iterable[ModelLike] = (None,)) -> dict[str, Model]:
    """One model or several, by name or by a dict's labels. Two that differ but share a name are numbered."""
    if isinstance(model, Mapping) and model:
        return {str(label): get_model(each) for label, each in model.items()}
    if model is None or (isinstance(model, Iterable) and not isinstance(model, str)):
        given = list(model or default)
    else:
        given = [model]
    models: dict[str, Model] = {}
    for each in map(get_model, given):
        namesakes = [other for other in models.values() if other.name == each.name]
        if all(other.describe() != each.describe() for other in namesakes):
            models[f"{each.name} #{len(namesakes) + 1}" if namesakes else each.name] = each
    return models


def model_files(models: Iterable[Model]) -> list[str]:
    return [file for model in models for file in model._files]
