"""A user's copy of the public Composite Column Database, which the calibrated model was fitted to."""

from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

from cfst.reading.specimens import read_specimens
from cfst_common.errors import InputError
from cfst_fibre.specimens.member import Rejected
from cfst_fibre.specimens.specimen import Specimen

DATABASE_FILES = ("CCFT_C+PBC.csv", "RCFT_C+PBC.csv", "CCFT_Beams.csv", "RCFT_Beams.csv")


def calibration_programmes() -> list[str]:
    """The programmes that `calibrated-1` was fitted to."""
    return (files("cfst") / "data" / "calibration-programmes.txt").read_text(encoding="utf-8").splitlines()


def _tables_in(folder: Path) -> list[Path]:
    found = [sorted(folder.rglob(name)) for name in DATABASE_FILES]
    for name, paths in zip(DATABASE_FILES, found, strict=True):
        if len(paths) != 1:
            raise InputError(f"{folder}: expected one {name} in or under this folder, and found {len(paths)}")
    return [paths[0] for paths in found]


def read_database(paths: Sequence[Path]) -> list[Specimen | Rejected]:
    """Each path is a test table, or a folder that holds the database's four files of filled tubes."""
    tables = [table for path in paths for table in (_tables_in(path) if path.is_dir() else [path])]
    return [row for table in tables for row in read_specimens(table)]
