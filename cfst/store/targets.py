"""The folder of a run that is not finished, and how to go on with it."""

from pathlib import Path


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
