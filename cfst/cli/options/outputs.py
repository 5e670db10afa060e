"""Where the solving commands write, and where a batch is solved."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from cfst.cli.options.groups import PATH, option, option_group
from cfst.cli.options.settings import setting_help
from cfst.output.targets import FIGURE_SUFFIXES, check_outputs
from cfst_common.errors import InputError
from cfst_common.files import refuse_clashes

if TYPE_CHECKING:
    from cfst.batch.running import RunOptions

_NOT_HDF5 = (".csv", ".tsv", ".xlsx", ".tex", ".py", ".toml", *FIGURE_SUFFIXES)

# For the commands that name their own outputs.
overwrite_file = click.option("--overwrite", is_flag=True, help="Replace an existing file.")
overwrite_table_or_model = click.option(
    "--overwrite", is_flag=True, help="Replace an existing table or model file."
)


@option_group
class Outputs:
    output: Path | None = option(
        "-o", "--output", type=PATH, metavar="FILE.h5", help="Results file, with the curves."
    )
    csv: Path | None = option(
        "--csv", type=PATH, metavar="TABLE", help="A row for each case: .csv, .xlsx or .tex."
    )
    plot: Path | None = option(
        "--plot", type=PATH, metavar="FIGURE", help="Draw the results: a .png, .svg or .pdf file."
    )
    overwrite: bool = option("--overwrite", is_flag=True, help="Replace an existing results file or table.")

    def check(self, *inputs: object) -> None:
        """Every output is checked now, and not after hours of work."""
        refuse_clashes(inputs, [self.output, self.csv, self.plot])
        if self.output is not None and self.output.suffix.lower() in _NOT_HDF5:
            raise InputError(
                f"{self.output}: -o writes HDF5, so name it .h5; --csv writes a table, and --plot a figure"
            )
        check_outputs([], tables=[self.csv], figures=[self.plot], overwrite=self.may_replace_table())

    def may_replace_table(self) -> bool:
        return self.overwrite


@option_group
class BatchOptions(Outputs):
    curves: bool | None = option("--curves/--no-curves", default=None, help=setting_help("curves"))
    jobs: int | None = option("--jobs", type=int, metavar="N", help="Cores to use, at most.  [default: all]")
    scheduler: str | None = option(
        "--scheduler", metavar="ADDRESS", help="Solve on this Dask cluster, as in tcp://head:8786."
    )
    resume: bool = option("--resume", is_flag=True, help="Continue an interrupted run into the results file.")

    def may_replace_table(self) -> bool:
        # The table is written last, so only a finished run can have left one. `solve_and_report` compares it.
        finished = self.resume and self.output is not None and self.output.exists()
        return self.overwrite or finished

    def plan(self, *inputs: object) -> "RunOptions":
        """Where to solve and store, once the outputs are checked."""
        from cfst.batch.running import RunOptions

        self.check(*inputs)
        return RunOptions(
            path=self.output,
            jobs=self.jobs,
            scheduler=self.scheduler,
            resume=self.resume,
            overwrite=self.overwrite,
        )
