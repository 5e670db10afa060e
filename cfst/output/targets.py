"""Checks on the files that a command is about to write, so that no work is done in vain."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from cfst_common.errors import InputError
from cfst_common.files import FilePath, check_target, refuse_clashes

FIGURE_SUFFIXES = (".png", ".svg", ".pdf", ".eps", ".jpg", ".tif")
_NOT_TABLES = (
    *(".mat", ".xls", ".xlsm", ".xlsb", ".ods", ".h5", ".hdf5", ".json", ".parquet", ".html", ".docx"),
    *FIGURE_SUFFIXES,
)


def check_outputs(
    inputs: Iterable[object],
    *,
    tables: Sequence[Path | None] = (),
    figures: Sequence[Path | None] = (),
    model: Path | None = None,
    overwrite: bool = False,
) -> None:
    """None may replace an input or another. A figure needs no `overwrite`."""
    refuse_clashes(inputs, [model, *tables, *figures])
    for table in filter(None, tables):
        check_target(table, overwrite=overwrite)
        check_table_name(table)
    for figure in filter(None, figures):
        check_target(figure, overwrite=True)
        check_figure_name(figure)
    if model is not None:
        _check_model_name(model)
        check_target(model, overwrite=overwrite)


def check_table_name(path: FilePath) -> None:
    """Refuse a name that promises a format which is not written."""
    if (suffix := Path(path).suffix.lower()) in _NOT_TABLES:
        raise InputError(f"{path}: a table cannot be written as {suffix}; use .csv, .tsv, .xlsx or .tex")


def check_figure_name(path: Path) -> None:
    if path.suffix.lower() not in FIGURE_SUFFIXES:
        raise InputError(f"{path}: a figure's name must end in one of {', '.join(FIGURE_SUFFIXES)}")


def _check_model_name(path: Path) -> None:
    from cfst_fibre.models.lookup import MODELS  # It loads NumPy, which `--help` must not.

    if path.suffix.lower() != ".toml" or path.stem in MODELS:
        raise InputError(f"{path}: a fitted model needs a name of its own that ends in .toml")
