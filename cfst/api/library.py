"""A folder of specimens with their measured curves: the bundled one, or a user's."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from cfst.tables.curves import read_curve
from cfst.tables.specimens import Table, read_specimens
from fibre.specimen import Specimen
from validation.measured import MeasuredTest

BUNDLED = Path(__file__).parent.parent / "data" / "measured"


@dataclass(frozen=True)
class Library:
    specimens: Table
    tests: list[MeasuredTest]


def measured_tests(folder: str | PathLike[str] | None = None) -> Library:
    """Read `specimens.csv` and `curves/ID.csv` from a folder; by default, the bundled measured curves."""
    folder = BUNDLED if folder is None else Path(folder)
    specimens = read_specimens(folder / "specimens.csv", columns={"ends": ""})
    tests = [
        MeasuredTest(row, read_curve(path), row.extra.get("gauge", ""))
        for row in specimens
        if isinstance(row, Specimen) and not row.M_test
        if (path := folder / "curves" / f"{row.id}.csv").exists()
    ]
    return Library(specimens, tests)
