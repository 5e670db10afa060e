"""Checks on the tables and figures that a command is about to write."""

from collections.abc import Iterable
from pathlib import Path

from cfst.output.table_files import check_table_name
from cfst_common.errors import InputError
from cfst_common.files import check_target, check_writable, refuse_clashes

FIGURE_SUFFIXES = (".png", ".svg", ".pdf", ".eps", ".jpg", ".tif")


def check_outputs(inputs: Iterable[object], csv: Path | None, figure: Path | None, overwrite: bool) -> None:
    """Refuse, before any work is done, a table or figure that cannot be written. A figure may be replaced."""
    refuse_clashes(inputs, [csv, figure])
    if csv is not None:
        check_target(csv, overwrite=overwrite)
        check_table_name(csv)
        check_writable(csv)
    if figure is not None:
        check_target(figure, overwrite=True)
        check_figure_name(figure)
        check_writable(figure)


def check_figure_name(path: Path) -> None:
    if path.suffix.lower() not in FIGURE_SUFFIXES:
        raise InputError(f"{path}: a figure's name must end in one of {', '.join(FIGURE_SUFFIXES)}")
