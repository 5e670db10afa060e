"""Synthetic specimens, and their strips and laws in a form that any peer can take."""

import csv
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cfst_common.arrays import Array
from cfst_fibre.models.lookup import get_model
from cfst_fibre.sections.assembly import sections_of
from cfst_fibre.sections.meshing import Fineness, mesh_of
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.specimen import Specimen

POINTS = 200
MODEL = "han"
_FIELDS = ("id", "shape", "D", "t", "fy", "fc", "L", "e", "e_bottom")


def specimens(count: int, solver: str) -> Iterator[Specimen]:
    """Seeded circular and square tubes of usual proportions, which `auto` sends to `solver`."""
    draws = np.random.default_rng(1)
    for i in range(count):
        D, Dt, fy, fc, LD, eD, ends = draws.uniform(
            (100, 20, 275, 25, 12, 0.05, -0.5), (400, 60, 460, 60, 30, 0.5, 0.9)
        ).tolist()
        e = 0.0 if solver == "stub" else round(eD * D, 1)
        yield Specimen(
            id=f"synthetic-{i}",
            shape=("circular", "square")[i % 2],
            D=round(D, 1),
            t=round(D / Dt, 2),
            fy=round(fy, 1),
            fc=round(fc, 1),
            L=round((3 if solver == "stub" else LD) * D, 0),
            e=e,
            e_bottom=round(ends * e, 1) if solver == "member" else e,
        )


def write_table(path: Path, count: int, solver: str) -> Path:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(_FIELDS)
        writer.writerows([getattr(s, name) for name in _FIELDS] for s in specimens(count, solver))
    return path


class PeerPart(NamedTuple):
    """Tension is positive here, as the peers have it."""

    y: Array
    area: Array
    strain: Array
    stress: Array


def peer_section(specimen: Specimen, fineness: Fineness = Fineness.STRIPS) -> list[PeerPart]:
    """Our strips, and our laws as polylines with no more points than 0.1 % of the peak stress needs."""
    sections = sections_of(Batch.of([specimen]))
    cells = mesh_of(sections, fineness, 40, np.zeros(1)).cells[0]
    laws = [part.curve for part in sections.laws(get_model(MODEL), 0.025).parts]
    parts = []
    for own, law in zip(cells, laws, strict=True):
        knots, stress, middle = (values[0] for values in law)
        sag = np.abs(middle - (stress[1:] + stress[:-1]) / 2) / (1e-3 * stress.max())
        pieces = np.ceil(np.sqrt(sag)).clip(1).astype(int)
        inside = [
            np.linspace(a, b, n, endpoint=False) for a, b, n in zip(knots, knots[1:], pieces, strict=False)
        ]
        strain = np.concatenate(inside)
        strain = np.concatenate([[-1.0], strain[np.abs(strain) < 0.06], [1.0]])
        own = own[own[:, 2] > 0]
        parts.append(PeerPart(own[:, 1], own[:, 2], -strain[::-1], -law.at(strain[None])[0, ::-1]))
    return parts
