"""Built-in shapes as sections."""

from functools import cached_property
from typing import Any

import numpy as np

from cfst_common.arrays import Array
from cfst_fibre.columns import rows_by_key
from cfst_fibre.geometry.corners import with_corners
from cfst_fibre.geometry.parts import tube_parts
from cfst_fibre.models.model import Model
from cfst_fibre.sections.cross_sections import (
    CRACKED,
    SAME,
    CrossSections,
    Loading,
    PartLaws,
    Stiffness,
    Symmetry,
)
from cfst_fibre.sections.tube_laws import TubeLaws, steel_strength
from cfst_fibre.specimens.batch import Batch
from cfst_materials.concrete.modulus import eurocode_modulus
from cfst_materials.registry import LAW_SLOTS
from cfst_materials.strength import Strengths, convert


class TubeSections(CrossSections):
    turns_with_load = False

    def __init__(self, batch: Batch, model: Model | None = None) -> None:
        super().__init__(batch, model)
        self.layout = batch.layout()
        # The geometry is measured on these, before any corners are split off.
        self.parts = self._whole = tube_parts(batch, self.layout)
        self.hull, self.wall = self.parts[0].figure, batch.t
        if model is not None and model.cold_formed_corners and self.layout.shape.has_corners:
            self.parts = with_corners(self.parts, batch)

    def laws(self, model: Model, reach: float, loading: Loading | None = None) -> PartLaws:
        return TubeLaws(self.batch, self.layout, self.parts, self.concretes, model, reach, loading).laws()

    @cached_property
    def concretes(self) -> dict[str, Strengths]:
        """The strengths of each concrete part."""
        s = self.batch
        found = {"concrete": _converted(s.fc, s)}
        if any(part.name == "inner_concrete" for part in self.parts):
            found["inner_concrete"] = _converted(np.where(np.isnan(s.fci), s.fc, s.fci), s)
        return found

    def depth(self, degrees: Array) -> Array:
        return np.where(degrees % 180 == 90, self.batch.B, self.batch.D)

    def strengths(self) -> list[Array]:
        return [
            self.concretes[part.name].cylinder if part.is_concrete else steel_strength(self.batch, part.name)
            for part in self.parts
        ]

    def laws_read_loading(self, model: Model) -> bool:
        return any(
            model._parts[slot].reads_loading and model._parts[slot].given is None for slot in LAW_SLOTS
        )

    def confinement_factor(self) -> Array:
        if not self.layout.filled:
            return super().confinement_factor()
        return (
            self._whole[0].net("area")
            * self.batch.fy
            / (self.parts[1].figure.area * self.concretes["concrete"].fck)
        )

    def _symmetry(self) -> Symmetry:
        s = self.batch
        centred, both_ways = np.ones((2, len(s)), dtype=bool)
        if self.layout.shape.sides:
            both_ways = s.sides % 2 == 0
        if self.layout.bars:
            both_ways = both_ways & (s.bars % 2 == 0)
            centred = np.abs(np.nanmean(self._whole[-1].figure.centres[..., 1], axis=1)) < SAME * s.D  # type: ignore[attr-defined]
        return Symmetry(centred, np.zeros(len(s)), np.where(both_ways, 90.0, 180.0))

    def _stiffness(self) -> Stiffness:
        s = self.batch
        moduli = [
            CRACKED * self._concrete_modulus(part.name) if part.is_concrete else s.Es for part in self._whole
        ]

        def about(moment: str) -> Any:
            return sum(E * part.net(moment) for E, part in zip(moduli, self._whole, strict=True))

        along_D = about("second_moment")
        if not (self.layout.shape.has_width or self.layout.bars or self.layout.inner_section):
            return Stiffness(along_D, along_D, np.zeros(len(s)))
        along_B = about("lateral_second_moment")
        weaker_across = along_B < (1 - 1e-9) * along_D
        return Stiffness(
            np.minimum(along_D, along_B), np.maximum(along_D, along_B), np.where(weaker_across, 90.0, 0.0)
        )

    def _concrete_modulus(self, name: str) -> Array:
        usual = eurocode_modulus(self.concretes[name].cylinder)
        measured = name == "concrete" and self.batch.has("Ec")
        return np.where(np.isnan(self.batch.Ec), usual, self.batch.Ec) if measured else usual


def _converted(fc: Array, s: Batch) -> Strengths:
    if len(fc) == 1:
        return Strengths(
            *np.array(convert(fc.item(), s.given["fc_type"][0] if s.has("fc_type") else "cylinder"))[:, None]
        )
    if not s.has("fc_type"):
        return convert(fc, "cylinder")
    found = np.empty((3, len(fc)))
    for kind, rows in rows_by_key(s.fc_type.tolist()).items():
        found[:, rows] = convert(fc[rows], kind)
    return Strengths(*found)
