"""Refuse a column that is not understood when leaving it out could change the answer."""

import re
from collections.abc import Callable

from cfst.tables.header import Column
from cfst.tables.headings import splits
from cfst.tables.quantities import has_other_dimension
from cfst.tables.vocabulary import LOOKALIKES, SPECIMEN_HEADINGS
from materials.errors import InputError

# Fields that another column can stand in for.
_ALSO = {"L": ("Le",), "K": ("Le", "ends", "end_top"), "ends": ("K", "Le", "end_top", "end_bottom")}


def refuse_lookalikes(spare: list[Column], settled: Callable[[str], bool]) -> None:
    """`settled(field)` says whether the table has that field, or the user said that it has not."""
    for column in spare:
        if all(not cell.strip("0., ") for cell in column.sample):
            continue
        name = next(splits(column.heading))[0]
        words = " ".join(re.findall(r"[^\W_]+|/", name.casefold()))
        for field, pattern in LOOKALIKES.items():
            dimension = SPECIMEN_HEADINGS.dimensions[field]
            if not pattern.search(words) or any(map(settled, (field, *_ALSO.get(field, ())))):
                continue
            if dimension and (has_other_dimension(column, dimension) or not _has_figures(column)):
                continue
            raise InputError(
                f"column {column.heading!r} is not understood, but may hold {field}, which no other does. "
                f'If it does, say --map {field}="{column.heading}"; if the table has no {field}, --map {field}='
            )


def _has_figures(column: Column) -> bool:
    return any(re.match(r"\W*\d|L ?/", cell) for cell in column.sample)
