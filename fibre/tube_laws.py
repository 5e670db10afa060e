"""Putting a model's laws on the parts of built-in sections."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fibre.batch import Batch
from fibre.cross_sections import Loading, PartLaws
from fibre.model import Model
from fibre.packing import PartLaw
from fibre.parts import Layout, SectionPart
from materials.arrays import AnyArray, Array
from materials.cautions import Caution, Notes
from materials.curve import Curve
from materials.errors import NotCoveredError
from materials.steel.elastic_plastic import yielding_at
from materials.steel.local_buckling import with_local_buckling
from materials.steel.residual_stress import with_residual_stress
from materials.strength import Strengths
from materials.tubes import Tubes, estimated_fu

FU_UNDER_FY = Caution("fu is under fy: it is taken as fy")
LOOKS_STAINLESS = Caution(
    "fu/fy = {ratio:.3g} is that of stainless steel, not carbon steel; if it is, give steel_type = stainless"
)
EMPTY_TUBE = Caution("an empty tube's wall can buckle inwards, which no law here models")
BORROWED_LAWS = Caution("model {model} has no confinement law for {shape} tubes: the {family} one is used")
_MOST_CARBON_HARDENING = 1.9  # fu/fy
_STEEL_STRENGTHS = {"inner_steel": "fyi", "bars": "fy_bar", "inner_section": "fy_inner"}
_FACTORS = {"fy": "fy_factor", "fu": "fy_factor", "fc": "fc_factor", "fck": "fc_factor"}
_NO_INNER_PARTS = dict.fromkeys(("Di", "ti", "fyi", "fci", "bars", "inner_d", "sides", "r"))


def looks_stainless(s: Batch) -> AnyArray:
    return (s.fu > _MOST_CARBON_HARDENING * s.fy) & (s.steel_type == "carbon")


def steel_strength(s: Batch, part: str) -> Array:
    """The yield stress of a steel part, which is the outer tube's unless it has its own."""
    own = s.given.get(_STEEL_STRENGTHS.get(part, ""))
    return s.fy if own is None else np.where(np.isnan(own), s.fy, own)


def laws_of(
    s: Batch,
    layout: Layout,
    parts: list[SectionPart],
    concretes: Mapping[str, Strengths],
    model: Model,
    reach: float,
    loading: Loading | None,
) -> PartLaws:
    values, names, shape = model.parameters, model.parts, layout.shape
    outer = _tubes(s, shape.family, parts[0], concretes["concrete"], model, values, reach, loading)
    notes, everywhere = outer.notes, np.ones(len(s), dtype=bool)
    tubes = {"steel": outer, "concrete": outer}
    if layout.inner_tube:
        # The inner tube and its fill take the laws that they would have standing alone.
        fy, fu = steel_strength(s, "inner_steel"), np.where(np.isnan(s.fyi), s.fu, np.nan)
        alone = s.changed(**_NO_INNER_PARTS, shape="circular", D=s.Di, B=s.Di, t=s.ti, fy=fy, fu=fu, Ec=None)
        fill = concretes.get("inner_concrete", concretes["concrete"])
        own_loading = loading and loading._replace(depth=s.Di)
        inner = _tubes(alone, "circular", parts[2], fill, model, values, reach, own_loading)
        tubes |= {"inner_steel": inner, "inner_concrete": inner}

    def law(part: SectionPart) -> PartLaw:
        if part.name not in tubes:
            fy = values["fy_factor"] * steel_strength(s, part.name)[:, None]
            return PartLaw(yielding_at(fy, outer.Es), False, "elastic-plastic", values)
        if part.is_concrete:
            return PartLaw(tubes[part.name].rule("concrete"), True, names["concrete"], values)
        return PartLaw(_steel(tubes[part.name], model), False, names["steel"], values)

    try:
        laws = [law(part) for part in parts]
    except NotCoveredError as error:
        raise NotCoveredError(f"model {model.name} has no law for shape {shape.name}: {error}") from None
    if layout.inner_tube:
        notes.failures |= inner.notes.failures
    if not layout.filled:
        notes.warn(everywhere, EMPTY_TUBE)
    else:
        notes.used.update(zip(("fc_cylinder", "fc_cube", "fck"), concretes["concrete"], strict=True))
        if shape.borrows_laws:
            notes.warn(everywhere, BORROWED_LAWS, model=model.name, shape=shape.name, family=shape.family)
    bow = None if loading is None else values["bow_factor"] * outer.rule("bow")[:, 0]
    return PartLaws(laws, model.unloading, model.name, notes, bow)


def _tubes(
    s: Batch,
    family: str,
    tube: SectionPart,
    concrete: Strengths,
    model: Model,
    values: Mapping[str, float],
    reach: float,
    loading: Loading | None,
) -> Tubes:
    notes = Notes()
    fu = estimated_fu(s.fy)
    if s.has("fu"):
        notes.warn(s.fu < s.fy, FU_UNDER_FY)
        notes.warn(looks_stainless(s), LOOKS_STAINLESS, ratio=s.fu / s.fy)
        fu = np.where(np.isnan(s.fu), fu, np.maximum(s.fu, s.fy))
    core, nothing = tube.holes[0].area, np.zeros(len(s))
    L, e, depth = loading or (nothing, nothing, s.D)
    columns = {"D": s.D, "B": s.B, "t": s.t, "As": tube.figure.area - core, "Ac": core, "fy": s.fy, "fu": fu}
    columns |= {"Es": s.Es, "fc": concrete.cylinder, "fck": concrete.fck, "Ec": s.Ec}
    columns |= {"L": L, "e": e, "depth": depth}
    for name, factor in _FACTORS.items():
        if values[factor] != 1:
            columns[name] = values[factor] * columns[name]
    # A copy, so that a law cannot write into the batch.
    copied = dict(zip(columns, np.array(list(columns.values()))[:, :, None], strict=True))

    def specimen(i: int) -> Any:
        row = s.row(i)
        # These are not checked again: a converted or factored strength is no slip of the user's.
        vars(row).update(fy=tubes.fy.item(i), fu=tubes.fu.item(i), fc=tubes.fc.item(i), fc_type="cylinder")
        return row

    def rule(slot: str) -> Any:
        return model._parts[slot](tubes, values)

    tubes: Tubes = Tubes(
        family,
        **copied,
        reach=reach,
        notes=notes,
        specimen=specimen,
        rule=rule,
        roundness=float(family == "circular"),
    )
    return tubes


def _steel(tubes: Tubes, model: Model) -> Curve:
    curve = tubes.rule("steel")
    if model.local_buckling:
        curve = with_local_buckling(curve, tubes)
    return with_residual_stress(curve, tubes, model.residual_stress) if model.residual_stress else curve
