"""What tests are grouped by and checked against, worked out alike for built-in shapes and polygons."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from cfst_common.arrays import AnyArray
from cfst_fibre.columns import constant, known, per_value
from cfst_fibre.geometry.shapes import SHAPES
from cfst_fibre.sections.assembly import sections_of
from cfst_fibre.specimens import ends
from cfst_fibre.specimens.batch import POLYGONS, Batch
from cfst_fibre.specimens.member import Member

INVALID_ROW = "(invalid row)"
# What stands in place of a model's name, where every test is of polygons.
OWN_LAWS = "own laws"


class Properties(NamedTuple):
    """Each is a column for a batch, or one value for a specimen. An invalid row's numbers are NaN."""

    shape: Any
    member_type: Any
    is_stub: Any
    D: Any  # the section's depth, along y
    B: Any
    buckling_depth: Any
    EI: Any  # N·mm², for bending across that depth
    e_max: Any
    As: Any
    Ac: Any
    fy: Any  # of the first steel part, which is a built-in shape's outer tube
    fc: Any  # the cylinder strength of the first concrete part; zero if there is none
    Es: Any
    Ec: Any  # NaN unless it was measured


def properties_of(batch: Batch) -> Properties:
    columns = {name: np.full(len(batch), np.nan) for name in Properties._fields}
    columns["shape"], columns["member_type"] = (constant(INVALID_ROW, len(batch)) for _ in range(2))
    columns["is_stub"] = constant(False, len(batch))
    for rows, alike in batch.alike():
        for name, values in _of_alike(alike)._asdict().items():
            columns[name][rows] = values
    return Properties(**columns)


def properties_of_each(specimens: Sequence[Member]) -> list[Properties]:
    """For work that goes one measured curve at a time."""
    columns = [column.tolist() for column in properties_of(Batch.of(specimens))]
    return [Properties(*row) for row in zip(*columns, strict=True)]


def is_valid(batch: Batch) -> AnyArray:
    valid = np.ones(len(batch), dtype=bool)
    valid[list(batch.refused)] = False
    return valid


def has_own_laws(batch: Batch) -> AnyArray:
    """The rows on which a model has no bearing."""
    return batch.shape == POLYGONS


def families(shapes: AnyArray) -> AnyArray:
    """Whose published laws each shape takes; "" if it takes none."""
    return per_value(lambda shape: SHAPES[shape].family if shape in SHAPES else "", shapes)


def _of_alike(s: Batch) -> Properties:
    sections, zero = sections_of(s), np.zeros(len(s))
    D, B = sections.depth(zero), sections.depth(zero + 90)
    concentric = ends.concentric(s)
    buckles_across = concentric & ~s.braced & (s.setup == "column") & (B < D)
    depth = np.where(buckles_across, B, D)
    is_stub = ends.is_stub(s, depth, np.maximum(D, B))
    member_type = np.where(concentric, np.where(is_stub, "stub", "column"), "beam-column")
    member_type[known(s.M_test) & ~known(s.N_test)] = "beam"
    top, bottom, lateral_top, lateral_bottom = ends.eccentricities(s)
    steels = [i for i, part in enumerate(sections.parts) if not part.is_concrete]
    concretes = [i for i, part in enumerate(sections.parts) if part.is_concrete]
    strengths = sections.strengths()
    return Properties(
        shape=s.shape,
        member_type=np.where(s.setup == "column", member_type, s.setup),
        is_stub=is_stub,
        D=D,
        B=B,
        buckling_depth=depth,
        EI=sections.stiffness.along(np.where(buckles_across, 90.0, 0.0)),
        e_max=np.maximum(np.hypot(top, lateral_top), np.hypot(bottom, lateral_bottom)),
        As=sum((sections.areas[i] for i in steels), zero),
        Ac=sum((sections.areas[i] for i in concretes), zero),
        fy=strengths[steels[0]] if steels else zero,
        fc=strengths[concretes[0]] if concretes else zero,
        Es=s.Es,
        Ec=s.Ec,
    )
