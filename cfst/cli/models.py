"""`cfst models`"""

import textwrap
from collections.abc import Mapping

import click

_HEADINGS = {
    "steel": "Steel laws (--steel)",
    "concrete": "Concrete laws (--concrete)",
    "pressure": "Confining-pressure rules, for Mander's concrete (--pressure)",
    "beta_c": "Residual-strength rules, for Mander's concrete (--beta-c)",
    "size_factor": "Size-effect rules, for Mander's concrete (--size-factor)",
}


def _entry(name: str, facts: Mapping[str, str]) -> None:
    for i, (label, text) in enumerate(facts.items()):
        lead = f"  {name if i == 0 else '':<17}"
        click.echo(textwrap.fill(f"{label}: {text}", 100, initial_indent=lead, subsequent_indent=" " * 21))


@click.command(short_help="List the models, laws and design methods.")
@click.argument("name", required=False)
def command(name: str | None) -> None:
    """List the models, laws and design methods, with their sources and ranges.

    With the NAME of a model or a model file, list its parts and the parameters that `cfst fit` can set.

    \b
    Examples:
      cfst models
      cfst models zhou
    """
    from cfst_common.sheet import Sheet
    from cfst_fibre.models.lookup import DEFAULT, MODELS, get_model
    from cfst_materials.registry import PARTS
    from cfst_validation.codes import METHODS

    if name is not None:
        model = get_model(name)
        click.echo(Sheet.of_pairs(f"Parts of {model.name}", model.parts).text())
        bounds = {key: f"{low:g} to {high:g}" for key, (low, high) in model.bounds.items()}
        records = [
            {"parameter": key, "value": value, "bounds": bounds.get(key, "")}
            for key, value in model.parameters.items()
        ]
        click.echo(Sheet.of_records(records, title="Parameters").text())
        return
    click.secho("Fibre models (--model)", bold=True)
    for key, model in MODELS.items():
        parts = ", ".join(f"{slot} {part}" for slot, part in model.parts.items())
        _entry(key, {"the default": f"the same as {model.name}"} if key == DEFAULT else {"parts": parts})
    for slot, heading in _HEADINGS.items():
        click.secho(f"\n{heading}", bold=True)
        for key, law in PARTS[slot].items():
            _entry(key, {"source": law.source, "range": law.range, "checked": law.checked})
    click.secho("\nDesign methods (--method)", bold=True)
    for key, method in METHODS.items():
        _entry(key, {"source": method.source, "range": method.range, "checked": method.checked})
