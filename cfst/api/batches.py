"""Solve a table of specimens, or a sweep, on every core."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from cfst.api.simulation import model_for
from cfst.batch.running import RunOptions, execute
from cfst.batch.studies import Study, read_study
from cfst.batch.sweeps import Sweep
from cfst.batch.tables import Rows, TableRows
from cfst.batch.work import Job, Source
from cfst.reading.specimens import TableLike, as_rows, is_table
from cfst.results.results import Results
from cfst.store.selection import Selection
from cfst_common.errors import CfstError, InputError, unknown_name
from cfst_common.files import FilePath
from cfst_fibre.models.lookup import ModelLike, get_model
from cfst_fibre.models.model import OPTIONS
from cfst_fibre.models.model_files import open_model
from cfst_fibre.specimens.member import Member
from cfst_fibre.specimens.specimen import Specimen
from cfst_solvers.settings import SETTINGS, Settings


def run(
    specimens: TableLike | Specimen | Iterable[Any],
    *,
    model: ModelLike = None,
    path: FilePath | None = None,
    jobs: int | None = None,
    scheduler: Any = None,
    resume: bool = False,
    overwrite: bool = False,
    progress: bool | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    **settings: Any,
) -> Results:
    """Solve every row of a table, or every specimen given. A row that fails keeps its place and status.

    Args:
        specimens: a table's path, a DataFrame, a list of dicts, a dict of arrays, or `Specimen` and
            `Column` objects. Values are in mm, MPa and kN unless a heading or `units` says otherwise.
        model: a model's name, its file, or a `Model`.
        path: the results file to write as the run goes. Without it, the results are kept in memory.
        jobs: the most cores to use. The default is all of them.
        scheduler: the address of a Dask scheduler, or a Dask `Client`, to use in their place.
        resume: continue an interrupted run into `path`.
        overwrite: replace `path` if it exists.
        progress: whether to show a progress bar. The default is to do so on a terminal.
        sheet, columns, units: how to read a table, as in `read_specimens`.
        **settings: `solver`, `points`, `mesh` and the others of `simulate`. With `curves=False`, only
            each case's summary is kept.

    Returns:
        A result for each row, in order.

    Examples:
        >>> tubes = {"shape": "circular", "D": [140, 165], "t": 4, "fy": 355, "fc": 40}
        >>> cfst.run(tubes, model="han").status.tolist()
        ['ok', 'ok']
    """
    options = RunOptions(None if path is None else Path(path), jobs, scheduler, resume, overwrite, progress)
    job = make_job(model, settings)
    given = list(specimens) if isinstance(specimens, Iterator) else specimens
    reading: dict[str, Any] = {"sheet": sheet, "columns": columns, "units": units}
    source = TableRows(given, **reading) if is_table(given) else Rows(as_rows(given, **reading))
    return solve_source(source, job, options)


def sweep(
    study: FilePath | Member | Mapping[str, Any],
    *,
    vary: Mapping[str, Any] | None = None,
    sampling: str | None = None,
    samples: int | None = None,
    seed: int | None = None,
    model: ModelLike = None,
    path: FilePath | None = None,
    jobs: int | None = None,
    scheduler: Any = None,
    resume: bool = False,
    overwrite: bool = False,
    progress: bool | None = None,
    **settings: Any,
) -> Results:
    """Solve variations of a specimen.

    Args:
        study: the base Specimen, a mapping of its fields (mm, MPa and kN), or a TOML study file, which
            the other arguments override. Or a Column of polygons, whose length, ends and loading can vary.
        vary: for each field, or ratio such as "D/t", a list of values, a range such as
            `{"from": 1, "to": 9, "steps": 5}`, or a distribution such as
            `{"distribution": "normal", "cov": 0.1}`.
        sampling: grid (the default), latin-hypercube, sobol or monte-carlo.
        samples: the number of cases to draw; not for a grid.
        seed: the seed of the draws. The default is 0.
        model, path, jobs, scheduler, resume, overwrite, progress, **settings: as in `run`.

    Returns:
        A result for each case. Each ratio that varies is a column too.

    Examples:
        >>> tube = cfst.Specimen(shape="circular", D=200, t=5, fy=355, fc=40)
        >>> cfst.sweep(tube, vary={"L/D": [10, 20, 30]}).L.tolist()
        [2000.0, 4000.0, 6000.0]
    """
    options = RunOptions(None if path is None else Path(path), jobs, scheduler, resume, overwrite, progress)
    if isinstance(study, Member):
        model = model_for(study, model)
    source, model, study_settings = open_study(
        study, model, vary=vary, sampling=sampling, samples=samples, seed=seed
    )
    job = make_job(model, {**study_settings, **settings})
    return solve_source(source, job, options)


def solve_source(source: Source, job: Job, options: RunOptions) -> Results:
    """If the run has to stop, its error's `result` holds the cases solved so far."""
    try:
        return Results(Selection(execute(source, job, options)))
    except CfstError as error:
        if error.result is not None:
            error.result = Results(Selection(error.result))
        raise


def open_study(study: Any, model: ModelLike, **overrides: Any) -> tuple[Source, ModelLike, Mapping[str, Any]]:
    """A study's cases, its model unless another is given, and the settings that its file asks for."""
    in_file = isinstance(study, str | PathLike)
    plan = read_study(Path(study)) if in_file else Study(specimen=study)
    plan = replace(plan, **{name: value for name, value in overrides.items() if value is not None})
    try:
        source = Sweep(
            specimen=plan.specimen,
            vary=plan.vary,
            sampling=plan.sampling,
            samples=plan.samples,
            seed=plan.seed,
        )
        make_settings(plan.settings)
    except InputError as error:
        if not in_file:
            raise
        raise InputError(f"{study}: {error}") from error
    if in_file:
        source.inputs.append(study)
        if model is None:
            model = open_model(plan.model, named_in=(Path(study),))
    return source, model, plan.settings


def make_settings(settings: Mapping[str, Any]) -> Settings:
    for name in settings:
        if name == "map":
            raise InputError("in Python, --map is columns={FIELD: HEADING}")
        if name in OPTIONS:
            raise InputError(
                f"{name} belongs to the model: give model=cfst.get_model(...).replace({name}=...)"
            )
        if name not in SETTINGS:
            raise unknown_name("setting", name, SETTINGS)
    return Settings(**settings)


def make_job(model: ModelLike, settings: Mapping[str, Any]) -> Job:
    return Job(get_model(model), make_settings(settings))


def load(path: FilePath) -> "Results":
    """Open a results file. Cases and curves are read when they are used, so its size does not matter.

    Args:
        path: a file written by `run`, `sweep` or `save`, or the `.partial` folder of a run that stopped.

    Examples:
        >>> cfst.run(cfst.paper_tests()[:3], model="han").save("three.h5")
        >>> len(cfst.load("three.h5"))
        3
    """
    from cfst.store.reading import ResultsFile

    return Results(Selection(ResultsFile(Path(path))))
