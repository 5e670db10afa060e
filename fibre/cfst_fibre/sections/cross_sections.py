"""The one kind of section that the solvers know: a list of parts, each with a geometry and a law."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.cautions import Notes
from cfst_fibre.geometry.parts import Figure, SectionPart
from cfst_fibre.models.model import Model
from cfst_fibre.sections.packing import PartLaw
from cfst_fibre.specimens.batch import Batch

# Relative differences under this are faceting or rounding, not asymmetry.
SAME = 1e-4
# EN 1994-1-1 takes this share of the concrete's stiffness for a column's slenderness.
CRACKED = 0.6


class Symmetry(NamedTuple):
    """Directions are in degrees, from the section's y towards its x."""

    centred: AnyArray  # a load on the centroid strains it uniformly
    first_mirror: Array  # NaN if it has no line of symmetry
    mirror_step: Array  # between one such line and the next; zero if every line is one

    def mirrors(self, degrees: Array | float) -> AnyArray:
        step = np.maximum(self.mirror_step, 1e-9)
        return np.abs((degrees - self.first_mirror + step / 2) % step - step / 2) < 1e-3


class Stiffness(NamedTuple):
    """Elastic bending stiffness in N·mm²: the least and the greatest, and the direction of the least."""

    least: Array
    greatest: Array
    weak_direction: Array

    def along(self, degrees: Array) -> Array:
        return (
            self.least + (self.greatest - self.least) * np.sin(np.radians(degrees - self.weak_direction)) ** 2
        )


class Loading(NamedTuple):
    """What a bow rule may read, as may the frozen `calibrated-1` laws. Zero L means that none is stated."""

    L: Array
    e: Array
    depth: Array


class PartLaws(NamedTuple):
    parts: list[PartLaw]
    unloading: bool
    model_name: str
    notes: Notes
    bow: Array | None  # the model's, in mm, if a loading was given


class CrossSections(ABC):
    """The sections of a batch whose rows are alike. Loads and moments refer to the origin, their centroid."""

    parts: list[SectionPart]
    hull: Figure
    # Whether results are given along and across the load, or else along y and x.
    turns_with_load: bool
    # The thickness over which the mesh is finer at the outside; None for an even mesh.
    wall: Array | None = None

    def __init__(self, batch: Batch, model: Model | None = None) -> None:
        """`model` is the one that they will be solved under, if an option of it may divide a part."""
        self.batch, self.model = batch, model

    @abstractmethod
    def laws(self, model: Model, reach: float, loading: Loading | None = None) -> PartLaws:
        """A law for each part, sound up to the strain `reach`."""

    @abstractmethod
    def depth(self, degrees: Array) -> Array:
        """Across the section in that direction."""

    @abstractmethod
    def strengths(self) -> list[Array]:
        """Each part's yield stress or cylinder strength."""

    @abstractmethod
    def _symmetry(self) -> Symmetry: ...

    @abstractmethod
    def _stiffness(self) -> Stiffness: ...

    @cached_property
    def symmetry(self) -> Symmetry:
        return self._symmetry()

    @cached_property
    def stiffness(self) -> Stiffness:
        return self._stiffness()

    @cached_property
    def areas(self) -> list[Array]:
        return [part.net("area") for part in self.parts]

    @cached_property
    def squash_load(self) -> Array:
        """In kN, with every part at its given strength."""
        return 1e-3 * (np.array(self.areas) * self.strengths()).sum(axis=0)

    def laws_read_loading(self, model: Model) -> bool:
        """Whether a built-in law depends on the length or eccentricity, as only the frozen model's do."""
        return False

    def confinement_factor(self) -> Array:
        """ξ = As fy / (Ac fck), for a tube round concrete; otherwise NaN."""
        return np.full(len(self.batch), np.nan)
