"""--model, and the flags that replace a model's parts."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cfst.cli.options.groups import given, option, option_group

if TYPE_CHECKING:
    from cfst_fibre.models.lookup import ModelLike
    from cfst_fibre.models.model import Model

_A_MODEL = "A name from `cfst models`, or a .py or .toml model file"


def _part(spelling: str, text: str, kind: type | None = None) -> Any:
    return option(spelling, type=kind, default=None, help=text, heading="Model")


def _at_most_one(context: click.Context, option: click.Parameter, names: tuple[str, ...]) -> str | None:
    if len(names) > 1:
        raise click.BadParameter("this command takes one; `cfst validate` sets several side by side")
    return names[0] if names else None


@option_group
class ModelParts:
    """Keywords for `Model.replace`."""

    steel: str | None = _part("--steel", "Replace the model's steel law.")
    concrete: str | None = _part("--concrete", "Replace its concrete law.")
    pressure: str | None = _part("--pressure", "Replace its confining-pressure rule.")
    beta_c: str | None = _part("--beta-c", "Replace its residual-strength rule.")
    size_factor: str | None = _part("--size-factor", "Replace its size-effect rule.")
    unloading: bool | None = _part("--unloading/--no-unloading", "Fibres that reverse unload elastically.")
    local_buckling: bool | None = _part(
        "--local-buckling/--no-local-buckling", "The wall buckles locally in compression."
    )
    cold_formed_corners: bool | None = _part(
        "--cold-formed-corners/--no-cold-formed-corners",
        "The corners of a cold-formed tube are stronger than its flats.",
    )
    residual_stress: float | None = _part(
        "--residual-stress", "Residual stress in the wall, as a share of fy.", float
    )

    def put_in(self, model: "ModelLike", label: str | None = None) -> "Model":
        from cfst_fibre.models.lookup import get_model

        return get_model(model).replace(name=label, **given(self))


@option_group
class OneModel:
    name: str | None = option(
        "--model",
        metavar="NAME",
        multiple=True,
        callback=_at_most_one,
        help=f"{_A_MODEL}.  [default: calibrated]",
        heading="Model",
    )
    parts: ModelParts

    @property
    def is_given(self) -> bool:
        return bool(self.name or given(self.parts))

    def model(self) -> "Model":
        return self.parts.put_in(self.name)


@option_group
class SeveralModels:
    entries: tuple[str, ...] = option(
        "--model",
        metavar="[LABEL=]NAME",
        multiple=True,
        help=f"{_A_MODEL}; LABEL is your own. May be repeated.",
        heading="Model",
    )
    parts: ModelParts

    def models(self) -> "dict[str, Model]":
        """The models named, by label, each with the parts replaced; empty if no option speaks of a model."""
        from cfst_fibre.models.labels import labelled_models

        models = []
        for entry in self.entries or ([""] if given(self.parts) else []):
            label, _, name = ("", "", entry) if Path(entry).is_file() else entry.rpartition("=")
            models.append(self.parts.put_in(name if entry else None, label.strip() or None))
        return labelled_models(models, default=())
