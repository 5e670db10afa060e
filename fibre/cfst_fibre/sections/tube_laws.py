"""Putting a model's laws on the parts of built-in sections."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.cautions import Caution, Notes
from cfst_common.errors import NotCoveredError
from cfst_fibre.geometry.corners import cold_formed
from cfst_fibre.geometry.parts import Layout, SectionPart
from cfst_fibre.geometry.shapes.base import Shape
from cfst_fibre.geometry.shapes.circular import CIRCULAR
from cfst_fibre.models.model import Model
from cfst_fibre.sections.cross_sections import Loading, PartLaws
from cfst_fibre.sections.packing import PartLaw
from cfst_fibre.specimens.batch import Batch
from cfst_materials.curve import Curve
from cfst_materials.memories.usual import USUAL_LOOPS
from cfst_materials.rules.other_shapes import confined_share
from cfst_materials.steel import stainless
from cfst_materials.steel.corners import corner_yield_stress
from cfst_materials.steel.elastic_plastic import ELASTIC_PLASTIC, yielding_at
from cfst_materials.steel.local_buckling import with_local_buckling
from cfst_materials.steel.residual_stress import with_residual_stress
from cfst_materials.strength import Strengths
from cfst_materials.tubes import Tubes, estimated_fu
from cfst_materials.user.plausibility import strength_of

FU_UNDER_FY = Caution("input_assumed", "fu is under fy: it is taken as fy")
LOOKS_STAINLESS = Caution(
    "doubtful_input",
    "fu/fy = {ratio:.3g} is that of stainless steel, not carbon steel; if it is, give steel_type = stainless",
)
EMPTY_TUBE = Caution("buckling_left_out", "an empty tube's wall can buckle inwards, which no law here models")
BORROWED_LAWS = Caution(
    "other_shape", "model {model} has no confinement law for {shape} tubes: the {family} one is used"
)
UNCHECKED_RULE = Caution("other_shape", "no test has checked the confinement rule for {shape} tubes")
NO_COLD_CORNERS = Caution(
    "input_ignored",
    "cold_formed_corners changes nothing here: it needs a cold-formed tube with r between t and 8 t",
)
LAW_SCALED = Caution(
    "input_assumed",
    "your {material} law gives one curve for any strength, so it is scaled by {ratio:.3g} for the part that "
    "has a strength of its own",
)
_MOST_CARBON_HARDENING = 1.9  # fu/fy
_STEEL_STRENGTHS = {"inner_steel": "fyi", "bars": "fy_bar", "inner_section": "fy_inner"}
_FACTORS = {"fy": "fy_factor", "fu": "fy_factor", "fc": "fc_factor", "fck": "fc_factor"}
_OUTER_ONLY = dict.fromkeys(
    ("Di", "ti", "fyi", "fci", "bars", "inner_d", "sides", "r", "steel_type", "n_steel")
)


def looks_stainless(s: Batch) -> AnyArray:
    return (s.fu > _MOST_CARBON_HARDENING * s.fy) & (s.steel_type == "carbon")


def steel_strength(s: Batch, part: str) -> Array:
    """The yield stress of a steel part, which is the outer tube's unless it has its own."""
    own = s.given.get(_STEEL_STRENGTHS.get(part, ""))
    return s.fy if own is None else np.where(np.isnan(own), s.fy, own)


class TubeLaws:
    """One model's laws for a group of like sections. What it notices about the outer tube goes in `notes`."""

    def __init__(
        self,
        batch: Batch,
        layout: Layout,
        parts: list[SectionPart],
        concretes: Mapping[str, Strengths],
        model: Model,
        reach: float,
        loading: Loading | None,
    ) -> None:
        self._batch, self._layout, self._concretes = batch, layout, concretes
        self._parts = {part.name: part for part in parts}
        self._model, self._values, self._reach, self._loading = model, model.parameters, reach, loading
        self._any_shape = model._parts["concrete"].any_shape
        self.notes = Notes()
        self._outer = self._tubes(batch, layout.shape, "steel", concretes["concrete"], self.notes)
        if layout.inner_tube and "inner_concrete" not in self._parts:
            void = self._parts["inner_steel"].figure.area[:, None]
            self._outer.confined = self._outer.confined * confined_share(void, self._outer.Ac)

    def laws(self) -> PartLaws:
        model, shape, notes = self._model, self._layout.shape, self.notes
        try:
            laws = [self._law(part) for part in self._parts.values()]
        except NotCoveredError as error:
            raise NotCoveredError(f"model {model.name} has no law for shape {shape.name}: {error}") from None
        everywhere = np.ones(len(self._batch), dtype=bool)
        if not self._layout.filled:
            notes.warn(everywhere, EMPTY_TUBE)
        else:
            notes.used.update(
                zip(("fc_cylinder", "fc_cube", "fck"), self._concretes["concrete"], strict=True)
            )
            if shape.borrows_laws and not self._any_shape:
                notes.warn(everywhere, BORROWED_LAWS, model=model.name, shape=shape.name, family=shape.family)
            elif self._any_shape and not shape.tested:
                notes.warn(everywhere, UNCHECKED_RULE, shape=shape.name)
        if model.cold_formed_corners:
            notes.warn(~cold_formed(self._batch) | ("corners" not in self._parts), NO_COLD_CORNERS)
        bow = None if self._loading is None else self._values["bow_factor"] * self._outer.rule("bow")[:, 0]
        return PartLaws(laws, model.unloading, model.name, notes, bow)

    def _law(self, part: SectionPart) -> PartLaw:
        s = self._batch
        if part.name in ("bars", "inner_section"):
            fy = self._values["fy_factor"] * steel_strength(s, part.name)[:, None]
            curve = yielding_at(fy, self._outer.Es)
            return PartLaw(
                curve,
                USUAL_LOOPS["steel"],
                "steel",
                ELASTIC_PLASTIC.name,
                ELASTIC_PLASTIC,
                is_loose=part.name == "bars",
            )
        own = {"corners": self._corners, "inner_steel": self._inner_tube, "inner_concrete": self._inner_fill}
        tubes = own[part.name]() if part.name in own else self._outer
        if part.is_concrete:
            law = self._models_law(tubes, "concrete")
        else:
            law = self._steel(tubes, part.name != "inner_steel" and _is_stainless(s))
        if tubes.notes is not self.notes:
            self.notes.failures |= tubes.notes.failures
        return law

    def _models_law(self, tubes: Tubes, material: str) -> PartLaw:
        source = self._model._parts[material]
        memory = source.declared_memory(tubes, self._values) or USUAL_LOOPS[material]
        if source.given is not None and tubes is not self._outer:
            curve = self._users_inner_curve(tubes, material)
        else:
            curve = tubes.rule(material)
        return PartLaw(curve, memory, material, source.name, source)

    def _users_inner_curve(self, tubes: Tubes, material: str) -> Curve:
        """A law that takes no notice of the strength is the outer part's, so it is scaled to this part's."""
        outer = replace(self._outer, notes=Notes())
        own, outers = tubes.rule(material), outer.rule(material)
        ratio = tubes.fy / outer.fy if material == "steel" else tubes.fc / outer.fc
        unmoved = (strength_of(own) == strength_of(outers)) & (ratio != 1)
        for row in np.flatnonzero(unmoved).tolist():
            # It is checked against the outer part's strength.
            tubes.notes.failures.pop(row, None)
        self.notes.warn(unmoved, LAW_SCALED, material=material, ratio=ratio)
        ratio = np.where(unmoved, ratio, 1.0)
        # Steel keeps its modulus, and concrete's goes as the root of its strength.
        stretch = ratio if material == "steel" else np.sqrt(ratio)
        return Curve(stretch * own.knots, ratio * own.stress, ratio * own.middle)

    def _steel(self, tubes: Tubes, is_stainless: bool) -> PartLaw:
        """A stainless row chooses its own law, unless the model's is the user's."""
        model, source = self._model, self._model._parts["steel"]
        if is_stainless and source.given is None:
            adapted = source.any_shape and self._layout.filled
            curve = (stainless.in_a_filled_tube if adapted else stainless.as_tested)(tubes, self._values)
            law = PartLaw(curve, USUAL_LOOPS["steel"], "steel", "stainless")
        else:
            law = self._models_law(tubes, "steel")
        if model.local_buckling:
            law = law._replace(curve=with_local_buckling(law.curve, tubes), source=None)
        if model.residual_stress:
            law = law._replace(
                curve=with_residual_stress(law.curve, tubes, model.residual_stress), source=None
            )
        return law

    def _corners(self) -> Tubes:
        s = self._batch
        fu = _tensile_strength(s)
        fy = corner_yield_stress(s.fy, fu, s.r / s.t - 1)
        hardened = s.changed(fy=fy, fu=np.maximum(fu, fy))
        return self._tubes(hardened, self._layout.shape, "steel", self._concretes["concrete"], Notes())

    def _inner_tube(self) -> Tubes:
        """A carbon tube as if it stood alone."""
        s = self._batch
        fu = np.where(np.isnan(s.fyi) & (s.steel_type == "carbon"), s.fu, np.nan)
        fy = steel_strength(s, "inner_steel")
        alone = s.changed(
            **_OUTER_ONLY, shape="circular", D=s.Di, B=s.Di, t=s.ti, fy=fy, fu=fu, Ec=self._inner_Ec()
        )
        fill = self._concretes.get("inner_concrete", self._concretes["concrete"])
        return self._tubes(alone, CIRCULAR, "inner_steel", fill, Notes())

    def _inner_fill(self) -> Tubes:
        """Under a law that covers any shape, both tubes confine it; otherwise the inner one alone."""
        inner = self._inner_tube()
        if not self._any_shape:
            return inner
        s = self._batch.changed(Ec=self._inner_Ec())
        both = self._tubes(s, self._layout.shape, "steel", self._concretes["inner_concrete"], Notes())
        added = both.Ac * inner.As * inner.fy / (inner.Ac * both.fy)
        both.roundness = (both.roundness * both.As + added) / (both.As + added)
        both.As = both.As + added
        return both

    def _inner_Ec(self) -> Array:
        """A measured modulus is that of the outer concrete, and holds inside only if the mix is the same."""
        s = self._batch
        return np.where(np.isnan(s.fci) | (s.fci == s.fc), s.Ec, np.nan)

    def _tubes(self, s: Batch, shape: Shape, part: str, concrete: Strengths, notes: Notes) -> Tubes:
        if s.has("fu"):
            notes.warn(s.fu < s.fy, FU_UNDER_FY)
            notes.warn(looks_stainless(s), LOOKS_STAINLESS, ratio=s.fu / s.fy)
        tube, nothing = self._parts[part], np.zeros(len(s))
        core = tube.holes[0].area
        L, e, depth = self._loading or (nothing, nothing, s.D)
        columns = {"D": s.D, "B": s.B, "t": s.t, "As": tube.figure.area - core, "Ac": core, "Es": s.Es}
        columns |= {"fy": s.fy, "fu": _tensile_strength(s), "fc": concrete.cylinder, "fck": concrete.fck}
        columns |= {"Ec": s.Ec, "L": L, "e": e, "depth": depth if part == "steel" else s.D}
        for name, factor in _FACTORS.items():
            if self._values[factor] != 1:
                columns[name] = self._values[factor] * columns[name]
        # A copy, so that a law cannot write into the batch.
        copied = dict(zip(columns, np.array(list(columns.values()))[:, :, None], strict=True))
        roundness = shape.roundness(s)
        copied["roundness"] = roundness[:, None] if isinstance(roundness, np.ndarray) else roundness
        if s.has("n_steel"):
            copied["n_steel"] = s.n_steel[:, None]

        def specimen(i: int) -> Any:
            row = s.row(i)
            # These are not checked again: a converted or factored strength is no slip of the user's.
            vars(row).update({name: copied[name].item(i) for name in ("fy", "fu", "fc")}, fc_type="cylinder")
            return row

        tubes = Tubes(
            shape.family,
            **copied,
            reach=self._reach,
            notes=notes,
            specimen=specimen,
            parts=self._model._parts,
            values=self._values,
        )
        if _is_stainless(s):
            tubes.confined = stainless.confined_share(tubes)
        return tubes


def _is_stainless(s: Batch) -> bool:
    return s.has("steel_type") and s.steel_type[0] == "stainless"


def _tensile_strength(s: Batch) -> Array:
    usual = stainless.estimated_fu(s.fy, s.Es) if _is_stainless(s) else estimated_fu(s.fy)
    return np.where(np.isnan(s.fu), usual, np.maximum(s.fu, s.fy)) if s.has("fu") else usual
