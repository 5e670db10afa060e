"""A results file's name, the folder of a run that is not finished, and how to go on with it."""

from pathlib import Path

from cfst_common.errors import InputError
from cfst_common.files import promises_another_format

_HDF5_SUFFIXES = (".h5", ".hdf5", ".hdf", ".he5", ".dat")


def check_results_name(path: Path) -> None:
    if promises_another_format(path, _HDF5_SUFFIXES):
        raise InputError(
            f"{path}: a results file is HDF5, so name it .h5; --csv writes a table, and --plot a figure "
            "(in Python, to_table and plot)"
        )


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
