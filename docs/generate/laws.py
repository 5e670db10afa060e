"""Tables and figures of docs/reference/laws.md."""

from pathlib import Path

import numpy as np

import cfst
from cfst.output.plots.canvas import new_figure, styled
from cfst_fibre.models.lookup import DEFAULT, MODELS
from cfst_fibre.specimens.specimen import Specimen
from cfst_materials.registry import PARTS
from docs.generate.markdown import markdown_table

_TUBES = {shape: Specimen(shape=shape, D=200, t=4, fy=355, fu=490, fc=40) for shape in ("circular", "square")}


def _laws_figure(path: Path, models: dict[str, cfst.Model], material: str, most: float, t: float = 4) -> None:
    figure = new_figure(11, 3.8)
    strain = np.linspace(-0.05 * most, most, 1500)
    for (shape, tube), ax in zip(_TUBES.items(), figure.subplots(1, 2, sharey=True), strict=True):
        for number, (name, model) in enumerate(models.items()):
            law = getattr(cfst.laws(tube.replace(t=t), model=model), material)
            styled(ax).plot(100 * strain, law(strain), ("-", "--")[(number + number // 8) % 2], label=name)
        ax.set(
            title=f"{shape} 200 × {t:g}, fy 355, fu 490, fc 40",
            xlabel="Strain ε (%)",
            ylabel="Stress σ (MPa)",
        )
        ax.set_ylim(bottom=0 if material == "steel" else None)
    figure.legend(*ax.get_legend_handles_labels(), frameon=False, loc="outside right center")
    figure.savefig(path, dpi=90)


def _rules_figure(path: Path) -> None:
    figure = new_figure(13, 3.6)
    pressure, beta_c, size = map(styled, figure.subplots(1, 3))
    liang, ratios, diameters = cfst.get_model("liang"), np.linspace(22, 150, 513), np.linspace(60, 800, 100)
    walls = {shape: [tube.replace(t=200 / ratio) for ratio in ratios] for shape, tube in _TUBES.items()}
    for name, style in (("zhou", "-"), ("liang", "--"), ("hu", ":")):
        results = cfst.run(walls["circular"], model=liang.replace(pressure=name), curves=False)
        pressure.plot(ratios, results.fr, style, label=f"{name}, circular")
    for name, shape in (("hu", "circular"), ("hu", "square"), ("liang", "square")):
        laws = [cfst.laws(tube, model=liang.replace(beta_c=name)).concrete for tube in walls[shape][::4]]
        kept = [law(0.03) / law(np.linspace(0, 0.02, 2001)).max() for law in laws if law]
        beta_c.plot(ratios[::4], kept, label=f"{name}, {shape}")
    for name in ("zhou", "liang"):
        tubes = [_TUBES["circular"].replace(D=D, t=D / 50) for D in diameters]
        size.plot(diameters, cfst.run(tubes, model=liang.replace(size_factor=name)).fc_used / 40, label=name)
    pressure.set(xlabel="D/t", ylabel="Confining pressure $f_r$ (MPa)")
    beta_c.set(xlabel="D/t", ylabel="Residual share $β_c$")
    size.set(xlabel="Diameter D (mm)", ylabel="Size factor $γ_c$")
    for ax in (pressure, beta_c, size):
        ax.legend(frameon=False)
    figure.savefig(path, dpi=90)


def _parts(*slots: str) -> str:
    rows = [
        (f"`{name}`" if len(slots) == 1 else f"{slot} `{name}`", part.source, part.range, part.checked)
        for slot in slots
        for name, part in PARTS[slot].items()
    ]
    return markdown_table(("Name", "Source", "Range", "How far checked"), rows)


def generate(figures: Path, database: list[Specimen] | None) -> dict[str, str]:
    han, liang = cfst.get_model("han"), cfst.get_model("liang")
    steels = {name: han.replace(steel=name) for name in PARTS["steel"]}
    _laws_figure(figures / "steel-laws.png", steels, "steel", 0.05)
    concretes = {name: liang.replace(concrete=name) for name in PARTS["concrete"]}
    _laws_figure(figures / "concrete-laws.png", concretes, "concrete", 0.025)
    plain = han.replace(steel="elastic-plastic")
    options = {
        "elastic-plastic": plain,
        "local buckling": plain.replace(local_buckling=True),
        "residual stress 0.3": plain.replace(residual_stress=0.3),
    }
    _laws_figure(figures / "steel-options.png", options, "steel", 0.012, t=1.6)
    _rules_figure(figures / "rules.png")
    models = [
        (f"`{name}`", *(model.parts.get(slot, "–") for slot in PARTS))
        for name, model in MODELS.items()
        if name != DEFAULT
    ]
    return {
        "models": markdown_table(("Model", *PARTS), models),
        "steel-laws": _parts("steel"),
        "concrete-laws": _parts("concrete"),
        "rules": _parts("pressure", "beta_c", "size_factor"),
    }
