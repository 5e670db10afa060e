"""Stress–strain laws to look at, and to put on the regions of a section."""

from functools import cache
from typing import Any

from cfst.results.law import Law, Laws
from cfst_common.cautions import Notes
from cfst_common.errors import InputError
from cfst_fibre.models.lookup import ModelLike, get_model
from cfst_fibre.sections.assembly import sections_of
from cfst_fibre.sections.cross_sections import PartLaws
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.specimen import Specimen
from cfst_solvers.cautions import LAWS_READ_LOADING
from cfst_solvers.setups.planning import plan_columns


def laws(specimen: Specimen, *, model: ModelLike = None) -> Laws:
    """The stress–strain laws that a model gives each part of a specimen.

    Args:
        specimen: a tube of a built-in shape.
        model: a name, a model file or a Model; by default, `calibrated`.

    Examples:
        >>> tube = cfst.Specimen(shape="circular", D=200, t=5, fy=355, fc=40)
        >>> round(float(cfst.laws(tube, model="han").steel(0.001)))
        200
    """
    if not isinstance(specimen, Specimen):
        raise InputError(f"expected a Specimen, not {type(specimen).__name__}")
    chosen = get_model(model)
    sections = sections_of(Batch.of([specimen]), chosen)
    loading = plan_columns(sections, "auto", Notes()).loading(sections)

    @cache
    def tabulated(reach: float) -> PartLaws:
        found = sections.laws(chosen, reach, loading)
        if found.notes.failures:
            raise found.notes.failures[0]
        return found

    def law(i: int) -> Law:
        material = "concrete" if sections.parts[i].is_concrete else "steel"
        return Law(lambda reach: tabulated(reach).parts[i].curve, material, chosen.name)

    own: dict[str, Any] = {"concrete": None, "inner_steel": None}
    own |= {part.name: law(i) for i, part in enumerate(sections.parts)}
    warnings = [remark.sentences()[0] for remark in tabulated(0.02).notes.remarks]
    if sections.laws_read_loading(chosen):
        warnings.append(LAWS_READ_LOADING.text())
    return Laws(**own, warnings=tuple(warnings))
