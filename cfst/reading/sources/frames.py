"""Tables in memory: a DataFrame, a list of dicts or a dict of arrays. pandas is never imported."""

import re
from collections.abc import Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from cfst.reading.cells.text import Cells, Stored, as_text
from cfst.reading.sources.grid import PAGE_ROWS, Grid, Page
from cfst_common.arrays import is_missing
from cfst_common.errors import InputError

Named = list[tuple[Any, Any]]


class _ColumnPage(Page):
    """`content` has the columns, so that numbers need never become text."""

    def take(self, positions: np.ndarray) -> Page:
        chosen = positions.tolist()
        columns = [
            c[positions] if isinstance(c, np.ndarray) else [c[i] for i in chosen] for c in self.content
        ]
        return _ColumnPage(self.numbers[positions], columns)

    def cells(self) -> Sequence[list[str]]:
        return list(map(list, zip(*map(as_text, self.content), strict=True)))

    def columns(self) -> tuple[list[Cells], np.ndarray]:
        return list(self.content), np.full(len(self), len(self.content))


def is_frame(source: Any) -> bool:
    """Whether `source` is a table in memory, or one row of it."""
    if isinstance(source, list | tuple):
        return bool(source) and all(map(_is_record, source))
    return _is_record(source) or hasattr(source, "iloc") or bool(_record_fields(source))


def frame_grid(source: Any) -> Grid:
    """Rows are numbered from 0, as Python counts them. The values are copied."""
    label, named = _named_columns(source)
    columns = [_cells(label, name, values) for name, values in named]
    count = len(columns[0]) if columns else 0
    for (name, _), cells in zip(named, columns, strict=True):
        if len(cells) != count:
            raise InputError(f"{label}: {name!r} has {len(cells)} values, but {named[0][0]!r} has {count}")
    header = _header([name for name, _ in named])

    def pages() -> Iterator[Page]:
        yield Page(np.arange(-len(header), 0), header)
        for first in range(0, count, PAGE_ROWS):
            last = min(first + PAGE_ROWS, count)
            yield _ColumnPage(np.arange(first, last), [cells[first:last] for cells in columns])

    return Grid(label, pages)


def _is_record(source: Any) -> bool:
    return isinstance(source, Mapping) or (hasattr(source, "iloc") and source.ndim == 1)


def _record_fields(source: Any) -> tuple[str, ...]:
    return (source.dtype.names or ()) if isinstance(source, np.ndarray) else ()


def _is_sequence(value: Any) -> bool:
    return hasattr(value, "__len__") and not isinstance(value, str | bytes | Mapping) and np.iterable(value)


def _named_columns(source: Any) -> tuple[str, Named]:
    if isinstance(source, list | tuple):
        names = dict.fromkeys(name for record in source for name in record.keys())  # noqa: SIM118
        return "the list", [(name, [record.get(name) for record in source]) for name in names]
    if fields := _record_fields(source):
        return "the array", [(name, source[name]) for name in fields]
    if _is_record(source):
        return "the dict", _dict_columns(source)
    return "the DataFrame", _index_columns(source) + list(source.items())


def _dict_columns(source: Any) -> Named:
    """A single value holds for every row. So does a path of drifts, if nothing else has several."""
    lengths = [len(values) for name, values in source.items() if _is_sequence(values) and name != "drifts"]
    if not lengths:
        return [(name, [value]) for name, value in source.items()]
    return [
        (name, values if _is_sequence(values) else [values] * max(lengths)) for name, values in source.items()
    ]


def _index_columns(frame: Any) -> Named:
    """The levels of a DataFrame's index that have a name or hold text. Bare row numbers are left out."""
    named = []
    for level, name in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        if name in frame.columns:
            continue
        if name is not None:
            named.append((name, values))
        elif values.dtype.kind == "O":
            named.append(("index", values))
    return named


def _header(names: list[Any]) -> list[list[str]]:
    """A row for each level of the names, without the marks that pandas gives to blanks and repeats."""

    def heading(name: Any) -> str:
        text = str(name)
        if text.startswith("Unnamed: "):
            return ""
        repeated = re.fullmatch(r"(.+)\.\d+", text)
        if repeated and repeated[1] in names:
            return repeated[1]
        return text

    levels = [name if isinstance(name, tuple) else (name,) for name in names]
    depth = max(map(len, levels), default=0)
    return [[heading(name[i]) if i < len(name) else "" for name in levels] for i in range(depth)]


def _cells(label: str, name: Any, values: Any) -> Cells:
    if hasattr(values, "units") or hasattr(values, "unit"):
        kind = getattr(getattr(values, "dtype", None), "kind", "")
        if kind in ("f", "i"):  # an array that knows its unit would lose it silently
            raise InputError(f"{label}: give {name!r} as plain numbers, with the unit in its name")
    if isinstance(values, np.ma.MaskedArray):
        values = values.tolist()
    if hasattr(values, "dtype"):
        array = np.array(values)
        if array.ndim == 1 and array.dtype.kind in "iuf":
            # By way of its digits, a single-precision 0.1 stays 0.1.
            return array.astype(str).astype(float) if array.dtype in (np.float32, np.float16) else array
        values = list(values) if array.dtype.kind in "mM" else array.tolist()
    return [value if type(value) is str else _text(value) for value in values]


def _text(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, Real):
        return Stored(str(value).removesuffix(".0")) if value == value else ""
    if is_missing(value):
        return ""
    if isinstance(value, bytes):
        return value.decode("utf-8", "replace")
    return " ".join(map(_text, value)) if _is_sequence(value) else str(value)
