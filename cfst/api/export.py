"""One specimen as an OpenSeesPy script, or its section as Tcl."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from cfst.api.docstrings import describes_settings
from cfst.api.simulation import checked, model_for
from cfst.output.opensees.problem import Restating
from cfst.output.opensees.text import render
from cfst.results.script import Script
from cfst.version import __version__
from cfst_common.errors import InputError
from cfst_common.files import FilePath, check_target, name_taken, refuse_clashes, write_whole
from cfst_common.units import SI, Units, UnitsLike, get_units
from cfst_fibre.fields import FIELDS, FLAG, TEXT
from cfst_fibre.models.lookup import ModelLike
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.specimen import Specimen
from cfst_solvers.settings import Settings
from cfst_solvers.setups.dispatch import collect

if TYPE_CHECKING:
    from cfst_fibre.sections.section import Column


@describes_settings
def to_opensees(
    specimen: "Specimen | Column",
    path: FilePath,
    *,
    model: ModelLike = None,
    units: UnitsLike = None,
    overwrite: bool = False,
    solver: str = Settings.solver,
    mesh: int | None = None,
    strain_limit: float = Settings.strain_limit,
    max_strain: float | None = Settings.max_strain,
    stop_fraction: float = Settings.stop_fraction,
    strains: Sequence[float] | str = Settings.strains,
) -> Script:
    """Write a specimen's test as an OpenSeesPy script that needs no cfst, or its section as Tcl.

    Args:
        specimen: a Specimen, or a Column of polygons.
        path: ends in .py for the whole test, or in .tcl for the section and its materials.
        model: a name, a model file or a Model; by default, `calibrated`.
        units: "si" writes N, mm and MPa, and "us" writes kip, in and ksi.
        overwrite: whether to replace an existing file.
        solver: auto, stub or member.
        mesh: fibres across the core; by default 40 strips, or 20 cells each way where strips will not do.

    Returns:
        A Script. Print it to see how OpenSees will differ from cfst; the file says so too.

    Raises:
        CfstError: if cfst cannot solve the specimen, or OpenSees cannot reproduce it.

    Examples:
        >>> stub = cfst.Specimen(shape="circular", D=140, t=4, fy=355, fc=40)
        >>> cfst.to_opensees(stub, "stub.py", model="han")
        Wrote stub.py
    """
    chosen, system, target = model_for(specimen, model), get_units(units), Path(path)
    if target.suffix.lower() not in (".py", ".tcl"):
        raise InputError(f"{target}: the name must end in .py for OpenSeesPy, or in .tcl for the section")
    if solver == "sine":
        raise InputError("a script assumes no deflected shape, so it cannot follow the sine solver")
    if target.stem in ("math", "os", "pathlib", "openseespy") and target.suffix == ".py":
        raise InputError(f"{target}: the script would import itself in place of {target.stem}; rename it")
    refuse_clashes(chosen._files, [target])
    check_target(target, overwrite=overwrite)
    settings = Settings.among(locals() | {"mesh": Settings.mesh if mesh is None else mesh})
    collected = collect(Batch.of([specimen]), chosen, settings)
    result = checked(collected.solution(), specimen, chosen, settings)
    restating = Restating(specimen, result._case, collected.plans, chosen, settings, mesh, system)
    problem = restating.section_alone() if target.suffix.lower() == ".tcl" else restating.test()
    text = render(
        problem.kind,
        **problem.values,
        section=problem.section,
        differences=problem.differences,
        warnings=result.warnings,
        specimen=_described(specimen, system),
        model=result.model,
        version=__version__,
        peak=system.outward(problem.peak, "kN"),
        unbalance=1e-6 * system.outward(result.squash_load, "kN") * (1e3 if system is SI else 1),
        si=system is SI,
        length=system.name("mm"),
        load=system.name("kN"),
    )
    write_whole(target, text)
    return Script(
        name_taken(target), problem.kind, problem.peak, tuple(problem.differences), tuple(result.warnings)
    )


def _described(specimen: "Specimen | Column", units: Units) -> str:
    """The fields that differ from their defaults."""
    stated = [] if isinstance(specimen, Specimen) else ["a section of polygons"]
    for name, field in FIELDS.items():
        value = vars(specimen).get(name)
        if value not in (None, "", (), field.default) and value == value:
            plain = field.unit in (TEXT, FLAG)
            stated.append(f"{name} = {value if plain else units.text(value, field.unit)}")
    return ", ".join(stated)
