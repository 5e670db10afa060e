"""Checks on the files that a run or an export is about to write."""

import os
from collections.abc import Iterable
from itertools import combinations
from os import PathLike
from pathlib import Path

from materials.errors import InputError

FilePath = str | PathLike[str]
FIGURE_SUFFIXES = (".png", ".svg", ".pdf", ".eps", ".jpg", ".tif")


def refuse_clashes(inputs: Iterable[Path | None], outputs: Iterable[Path | None]) -> None:
    """No output may replace an input, even with `overwrite`, or another output."""
    written = [path for path in outputs if path is not None]
    for source in inputs:
        for path in written:
            if source is not None and _same(source, path):
                raise InputError(f"{path} is the input; name another file to write")
    for first, second in combinations(written, 2):
        if _same(first, second):
            raise InputError(f"{second} is named for two outputs; give each its own file")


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


def check_outputs(
    inputs: Iterable[Path | None], csv: Path | None, figure: Path | None, overwrite: bool
) -> None:
    """The same for a command's table and figure. A figure is always replaced."""
    refuse_clashes(inputs, [csv, figure])
    if csv is not None:
        check_target(csv, overwrite=overwrite)
    if figure is not None:
        check_target(figure, overwrite=True)
        check_figure_name(figure)


def check_figure_name(path: Path) -> None:
    if path.suffix.lower() not in FIGURE_SUFFIXES:
        raise InputError(f"{path}: a figure's name must end in one of {', '.join(FIGURE_SUFFIXES)}")


def already_exists(path: Path) -> InputError:
    return InputError(f"{path} already exists; name another file, or pass --overwrite (overwrite=True)")


def _same(first: Path, second: Path) -> bool:
    if first.exists() and second.exists():
        return first.samefile(second)
    return first.resolve() == second.resolve()
