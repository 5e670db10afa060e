"""Checks on the files that a run or an export is about to write."""

import os
from collections.abc import Iterable
from pathlib import Path

from cfst.tables.writing import check_table_name
from cfst_common.errors import InputError
from cfst_common.files import refuse_clashes

FIGURE_SUFFIXES = (".png", ".svg", ".pdf", ".eps", ".jpg", ".tif")


def check_target(path: Path, *, overwrite: bool) -> None:
    """Refuse, before any work is done, a name that could not or must not be written."""
    if path.is_dir():
        raise InputError(f"{path} is a folder; name a file")
    if not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}")
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is not an ordinary file; name another")
    if os.path.lexists(path) and not overwrite:
        raise already_exists(path)


def check_outputs(inputs: Iterable[object], csv: Path | None, figure: Path | None, overwrite: bool) -> None:
    """The same for a command's table and figure. A figure is always replaced."""
    refuse_clashes(inputs, [csv, figure])
    if csv is not None:
        check_target(csv, overwrite=overwrite)
        check_table_name(csv)
    if figure is not None:
        check_target(figure, overwrite=True)
        check_figure_name(figure)


def check_figure_name(path: Path) -> None:
    if path.suffix.lower() not in FIGURE_SUFFIXES:
        raise InputError(f"{path}: a figure's name must end in one of {', '.join(FIGURE_SUFFIXES)}")


def partial_folder(path: Path) -> Path:
    """Where a run keeps its results file until that is complete."""
    return path.with_name(f"{path.name}.partial")


def resume_advice(stored: int, path: Path) -> str:
    """For a run that stopped because its table was saved."""
    return (
        f"The first {stored:,} cases were solved before that, and are in {partial_folder(path)}, which "
        "`cfst export` and `cfst.load` can open. To continue, put the table back as it was and add --resume "
        "(resume=True); to run the new table, add --overwrite (overwrite=True)"
    )


def already_exists(path: Path) -> InputError:
    return InputError(f"{path} already exists; name another file, or pass --overwrite (overwrite=True)")
