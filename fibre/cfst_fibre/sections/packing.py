"""Laying meshed parts, their laws and their memories out as the kernels read them."""

from collections.abc import Sequence
from enum import Enum
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from cfst_common.arrays import Array
from cfst_common.lanes import WIDTH
from cfst_fibre.jit.histories import NO_HISTORY, History, record_types, tag_of
from cfst_fibre.kernels import layout
from cfst_fibre.kernels.layout import Sections, Work, aligned, records
from cfst_fibre.kernels.mesher import AREA, X, Y
from cfst_materials.curve import Curve
from cfst_materials.memories.memory import DeclaredMemory, Memory
from cfst_materials.memories.usual import USUAL_UNLOADING
from cfst_materials.part import Part


class Straining(Enum):
    """What a solver does to the fibres, which decides how much they must remember."""

    ONE_WAY = "no fibre's strain reverses"
    BENDING = "the load follows one path, but a fibre may reverse as the neutral axis moves"
    REVERSED = "the loading itself turns back"


class PartLaw(NamedTuple):
    """The law of one part of n sections."""

    curve: Curve
    memory: DeclaredMemory
    material: str
    name: str  # of the law, as a model lists it
    source: Part | None = None  # the model's law, if this is that and nothing has been wrapped round it
    is_loose: bool = False  # bars, which take load only through the concrete


class ElasticStiffness(NamedTuple):
    """Of each section, at each law's initial modulus, in N and mm."""

    EA: Array
    EIy: Array
    EIx: Array


class MeshedSections:
    """What one kernel call needs to know of its sections. `unloading` is the model's option."""

    def __init__(self, cells: Array, edge: Array, laws: Sequence[PartLaw], unloading: bool) -> None:
        """`cells` is (n, parts, cells, 3) of x, y and area. `edge` is (n, points, 2), on the hull."""
        self.laws, self._unloading = laws, unloading
        curves, spare = [law.curve for law in laws], np.zeros((len(cells), 1))
        self.tables = Sections(
            mesh=cells,
            edge=edge,
            is_infill=np.array([law.material == "concrete" for law in laws]),
            is_cast=np.array([law.material == "concrete" or law.is_loose for law in laws]),
            starts=np.array([0, *accumulate(curve.knots.shape[1] for curve in curves)], dtype=np.int64),
            knots=_side_by_side([curve.knots for curve in curves]),
            stress=_side_by_side([curve.stress for curve in curves]),
            middle=_side_by_side([block for curve in curves for block in (curve.middle, spare)]),
        )

    def remembers(self, straining: Straining) -> bool:
        return any(self._memories(straining))

    def elastic_stiffness(self) -> ElasticStiffness:
        cells = self.tables.mesh
        stiffness = np.hstack([law.curve.modulus() for law in self.laws])[..., None] * cells[..., AREA]
        terms = (stiffness * lever * lever for lever in (1.0, cells[..., Y], cells[..., X]))
        # Row by row and in order, so that no section's last digit depends on the others in its batch.
        return ElasticStiffness(*(term.reshape(len(cells), -1).cumsum(axis=1)[:, -1] for term in terms))

    def new_work(self, straining: Straining, stations: int, copies: int = 0) -> Work:
        """States from `stations` on are room for that many copies of a history."""
        mesh, declared = self.tables.mesh, self._memories(straining)
        _, part_count, cells, _ = mesh.shape
        # In a fixed order, since each order would be a kernel of its own.
        memories = sorted({own.memory for own in declared if own}, key=tag_of)
        groups = part_count * -(-cells // WIDTH)
        if copies and memories:
            # Most cells of a tube's grid are empty, which matters once there are many copies.
            groups = part_count + int(np.count_nonzero(mesh[..., AREA], axis=(1, 2)).max()) // WIDTH
        parts = records(part_count, layout.PART)
        parts["history"] = [memories.index(own.memory) if own else NO_HISTORY for own in declared]
        return Work(
            parts=parts,
            fibres=aligned(layout.FIBRES, groups),
            pieces=records(self.tables.knots.shape[1] + 3 * part_count, layout.PIECE),
            places=aligned(layout.PLACE, stations, groups),
            cast=records(stations, layout.PLANE),
            committed=records(stations, layout.PLANE),
            histories=tuple(self._history(each, declared, stations + copies, groups) for each in memories),
        )

    def _memories(self, straining: Straining) -> list[DeclaredMemory | None]:
        chosen: list[DeclaredMemory | None] = []
        for law in self.laws:
            if straining is Straining.REVERSED or law.memory.memory.always:
                chosen.append(law.memory)
            elif straining is Straining.BENDING and self._unloading:
                chosen.append(USUAL_UNLOADING[law.material])
            else:
                chosen.append(None)
        return chosen

    def _history(
        self, memory: Memory, declared: Sequence[DeclaredMemory | None], states: int, groups: int
    ) -> History:
        by_part = {
            part: memory.constants(self.laws[part].curve, **own.values)
            for part, own in enumerate(declared)
            if own and own.memory == memory
        }
        constants_type, state_type = record_types(memory, tuple(next(iter(by_part.values()))))
        constants = records((len(self.tables.mesh), len(declared)), constants_type)
        for part, values in by_part.items():
            for name, value in values.items():
                constants[name][:, part : part + 1] = value
        return History(constants.ravel(), aligned(state_type, states, groups))


def _side_by_side(blocks: list[Array]) -> Array:
    # Any other memory order would be a new type to Numba, and compile again.
    return np.ascontiguousarray(np.concatenate(blocks, axis=1))
