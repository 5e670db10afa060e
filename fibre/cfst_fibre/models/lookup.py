"""Finding a model by name or file."""

from os import PathLike

from cfst_fibre.models.catalogue import DEFAULT as DEFAULT
from cfst_fibre.models.catalogue import MODELS as MODELS
from cfst_fibre.models.model import Model
from cfst_fibre.models.model_files import open_model

ModelLike = Model | str | PathLike[str] | None


def get_model(model: ModelLike = None) -> Model:
    """Get a built-in model by name, or your own from a file.

    Args:
        model: A built-in name such as "han", or the path of a .py or .toml file. Any other name is looked
            for as NAME.toml, then NAME.py, in the working folder. None gives the default. A .py file is
            run as Python, and so is one that a .toml file names as its base.

    Returns:
        The model, which `Model.replace` can change.

    Examples:
        >>> cfst.get_model("han").parts["steel"]
        'han'
    """
    return open_model(model)
