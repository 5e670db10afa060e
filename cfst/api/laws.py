"""Stress–strain laws to look at, and to put on the regions of a section."""

from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from cfst.api.simulation import model_for
from cfst.results.law import Law, Laws
from cfst_common.cautions import Notes
from cfst_common.errors import InputError
from cfst_fibre.models.lookup import ModelLike
from cfst_fibre.sections.assembly import sections_of
from cfst_fibre.sections.cross_sections import PartLaws
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.member import Member
from cfst_fibre.specimens.specimen import Specimen
from cfst_solvers.cautions import LAWS_READ_LOADING
from cfst_solvers.setups.planning import plan_columns

if TYPE_CHECKING:
    from cfst_fibre.sections.section import Column, Section


def laws(specimen: "Specimen | Column", *, model: ModelLike = None) -> Laws:
    """The stress–strain laws that a model gives each part of a specimen.

    Args:
        specimen: a Specimen, or a Column of polygons, which has its own laws and takes no model.
        model: a name, a model file or a Model; by default, `calibrated`.

    Examples:
        >>> tube = cfst.Specimen(shape="circular", D=200, t=5, fy=355, fc=40)
        >>> round(float(cfst.laws(tube, model="han").steel(0.001)))
        200
    """
    if not isinstance(specimen, Member):
        raise InputError(f"expected a Specimen or a Column, not {type(specimen).__name__}")
    chosen = model_for(specimen, model)
    if not isinstance(specimen, Specimen):
        return _laws_of_polygons(specimen.section)
    sections = sections_of(Batch.of([specimen]), chosen)
    loading = plan_columns(sections, "auto", Notes()).loading(sections)

    @cache
    def tabulated(reach: float) -> PartLaws:
        found = sections.laws(chosen, reach, loading)
        if found.notes.failures:
            raise found.notes.failures[0]
        return found

    def law(i: int) -> Law:
        usual = tabulated(0.02).parts[i]
        return Law(lambda reach: tabulated(reach).parts[i].curve, usual.material, chosen.name, usual.memory)

    own: dict[str, Any] = {"concrete": None, "inner_steel": None}
    own |= {part.name: law(i) for i, part in enumerate(sections.parts)}
    notes = Notes(remarks=list(tabulated(0.02).notes.remarks))
    notes.warn(np.array([sections.laws_read_loading(chosen)]), LAWS_READ_LOADING)
    return Laws(
        **own,
        warnings=tuple(remark.sentences()[0] for remark in notes.remarks),
        warning_codes=tuple(remark.caution.code for remark in notes.remarks),
    )


def _laws_of_polygons(section: "Section") -> Laws:
    named: dict[str, Any] = {}
    by_kind: dict[str, Any] = {"region": section.regions, "bar": section.bars}
    for kind, parts in by_kind.items():
        for number, part in enumerate(parts, 1):
            name = part.name or f"{kind} {number}"
            named[f"{name} ({kind} {number})" if name in named else name] = part.law
    first: dict[str, Any] = {}
    for region in section.regions:
        first.setdefault(region.law.material, region.law)
    if section.bars:
        first["bars"] = section.bars[0].law
    own: dict[str, Any] = {"steel": None, "concrete": None, "inner_steel": None} | first
    return Laws(**own, warnings=(), _polygons=named)
