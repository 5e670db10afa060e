"""Finding a model by name or file."""

import os
from os import PathLike

from fibre.catalogue import DEFAULT, MODELS
from fibre.model import Model
from materials.errors import unknown_name

ModelLike = Model | str | PathLike[str] | None


def get_model(model: ModelLike = None) -> Model:
    """A built-in model by name, or the user's from a .py or .toml file. None gives the default.

    A name that is not built in is looked for as NAME.toml, then NAME.py, in the working folder.
    """
    if isinstance(model, Model):
        return model
    if not isinstance(model, str | PathLike | None):
        raise unknown_name("model", model, MODELS)
    name = DEFAULT if model is None else os.fspath(model)
    if name in MODELS:
        return MODELS[name]
    from fibre.model_files import read_model

    if name.lower().endswith((".py", ".toml")):
        return read_model(name)
    for path in (f"{name}.toml", f"{name}.py"):
        if os.path.isfile(path):
            return read_model(path)
    raise unknown_name("model", name, MODELS)
