"""Many specimens as columns: the form in which they go from a table to the solvers."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from cfst_common.arrays import AnyArray, is_missing
from cfst_common.cautions import Caution
from cfst_common.errors import InputError, unknown_name
from cfst_fibre.columns import Columns, constant, per_value, rows_by_key
from cfst_fibre.fields import DEFAULTS, END_FIELDS, FIELDS, FLAG, NUMBER_FIELDS, dtype_of
from cfst_fibre.geometry.parts import Layout, layout_marks
from cfst_fibre.geometry.shapes import SHAPES
from cfst_fibre.specimens import ends
from cfst_fibre.specimens.checks import Rule, shape_of, tube_rules, with_implied
from cfst_fibre.specimens.member import Member, Rejected, unchecked
from cfst_fibre.specimens.paths import as_text
from cfst_fibre.specimens.specimen import Specimen

POLYGONS = "polygons"
_DTYPES = {name: dtype_of(field.unit) for name, field in FIELDS.items()}
_LAYOUT_FIELDS = ("filled", "Di", "fci", "bars", "inner_d")


class Batch(Columns):
    """Each field is an array with a value for each row, as in `batch.fy`. Treat the arrays as read-only.

    `refused` has the reason for each row that is no valid specimen; such rows keep their places.
    `polygons` has the `Column` of each row that is one. `typed` is False if a program chose the values,
    so that they cannot be slips of the user's. `cautions` has what the reader of a table had to say, each
    with the mask of its rows.
    """

    def __init__(
        self,
        given: dict[str, AnyArray],
        count: int,
        extra: Mapping[str, AnyArray] | None = None,
        refused: Mapping[int, str] | None = None,
        polygons: AnyArray | None = None,
        typed: bool = True,
        cautions: Mapping[Caution, AnyArray] | None = None,
    ) -> None:
        super().__init__(given)
        self._count, self.polygons, self.typed = count, polygons, typed
        self.extra, self.refused = dict(extra or {}), dict(refused or {})
        self.cautions = dict(cautions or {})

    @classmethod
    def from_columns(
        cls,
        columns: Mapping[str, Any],
        count: int,
        *,
        extra: Mapping[str, AnyArray] | None = None,
        refused: Mapping[int, str] | None = None,
        place: Callable[[int, str], str] = lambda row, cause: cause,
        typed: bool = True,
        polygon: Any = None,
        cautions: Mapping[Caution, AnyArray] | None = None,
    ) -> "Batch":
        """Check tubes given as a column, or one value, for each field. NaN, None and "" are not given.

        `refused` names rows that are already known to be bad. `place(row, cause)` words the error of
        each row that fails here, and can add the file and line. `polygon` is a Column whose section
        every row has, in place of a tube.
        """
        given = {name: _column(name, values, count) for name, values in columns.items()}
        if not given.keys().isdisjoint(END_FIELDS):
            stated = zip(*(given.get(name, constant("", count)).tolist() for name in END_FIELDS), strict=True)
            given |= {name: constant("", count) for name in END_FIELDS}
            for key, rows in rows_by_key(stated).items():
                for name, end in zip(END_FIELDS, ends.settled_ends(*key), strict=True):
                    given[name][rows] = end
        given = {name: column for name, column in given.items() if not _is_default(name, column)}
        batch = cls(given, count, extra, refused, None, typed, cautions)
        if polygon is None:
            causes = batch._check()
        else:
            batch.polygons = np.full(count, polygon)
            with np.errstate(all="ignore"):
                causes = batch._broken(polygon._rules(batch))
        batch.refused |= {row: place(row, cause) for row, cause in causes.items() if row not in batch.refused}
        return batch

    @classmethod
    def from_cases(cls, cases: Mapping[str, Any], count: int, **options: Any) -> "Batch":
        """The specimens of a results table, in which ends that were not stated read as pinned."""
        columns = {name: values for name, values in cases.items() if name in FIELDS}
        for name in columns.keys() & END_FIELDS[1:]:
            columns[name] = per_value(lambda end: "" if end == "pinned" else end, columns[name])
        return cls.from_columns(columns, count, **options)

    @classmethod
    def of(cls, rows: "Batch | Sequence[Member | Rejected]") -> "Batch":
        """From Specimen, Column and Rejected objects."""
        if isinstance(rows, Batch):
            return rows
        count = len(rows)
        values: dict[str, list[Any]] = {}
        extra: dict[str, list[Any]] = {}
        cautions: dict[Caution, AnyArray] = defaultdict(lambda: np.zeros(count, bool))
        refused, polygons = {}, None
        for i, row in enumerate(rows):
            if isinstance(row, Rejected):
                given, refused[i] = {**row._given, "id": row.id, "source": row.source}, row.message
            else:
                given = row._columns().given
                for caution in row._cautions:
                    cautions[caution][i] = True
                if not isinstance(row, Specimen):
                    polygons = np.full(count, None) if polygons is None else polygons
                    polygons[i], given["shape"] = row, POLYGONS
            for name, value in given.items():
                (values.get(name) or values.setdefault(name, [DEFAULTS[name]] * count))[i] = value
            for name, text in row.extra.items():
                (extra.get(name) or extra.setdefault(name, [""] * count))[i] = str(text)
        columns: dict[str, AnyArray] = {
            name: np.array(column, _DTYPES[name]) for name, column in values.items()
        }
        texts = {name: np.array(column, object) for name, column in extra.items()}
        return cls(columns, count, texts, refused, polygons, cautions=cautions)

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, rows: slice | AnyArray) -> "Batch":
        """The rows of a slice, a mask, or an array of row numbers."""
        numbers = np.arange(self._count)[rows] if isinstance(rows, slice) or rows.dtype == bool else rows
        refused = {}
        if self.refused:
            refused = {i: self.refused[row] for i, row in enumerate(numbers.tolist()) if row in self.refused}
        return Batch(
            {name: column[rows] for name, column in self.given.items()},
            len(numbers),
            {name: column[rows] for name, column in self.extra.items()},
            refused,
            None if self.polygons is None else self.polygons[rows],
            self.typed,
            {caution: mask[rows] for caution, mask in self.cautions.items()},
        )

    def changed(self, **changes: Any) -> "Batch":
        """The same rows with some fields set, unchecked. None puts a field back to its default."""
        given = {name: column for name, column in self.given.items() if name not in changes}
        given |= {name: _column(name, v, self._count) for name, v in changes.items() if v is not None}
        return Batch(given, self._count, self.extra, self.refused, self.polygons, False, self.cautions)

    def row(self, i: int) -> Any:
        """A Specimen, a Column, or a Rejected."""
        given = {name: column.item(i) for name, column in self.given.items()}
        extra = {name: str(column[i]) for name, column in self.extra.items()}
        if i in self.refused:
            return Rejected(given.get("id", ""), self.refused[i], given.get("source", ""), extra, given)
        if self.polygons is not None and (column := self.polygons[i]) is not None:
            return unchecked(type(column), given, extra=extra, section=column.section)
        if cautions := tuple(caution for caution, mask in self.cautions.items() if mask[i]):
            return unchecked(Specimen, given, extra=extra, _cautions=cautions)
        return unchecked(Specimen, given, extra=extra)

    def rows(self) -> list[Any]:
        return [self.row(i) for i in range(self._count)]

    def alike(self) -> Iterator[tuple[AnyArray, "Batch"]]:
        """The valid rows, in groups of one set-up and one layout of section, each with its row numbers."""
        keys: list[Iterable[Any]] = [self.shape.tolist()]
        if self.has(*_LAYOUT_FIELDS):
            keys += [marks.tolist() for marks in layout_marks(self)]
        keys += [self.given[name].tolist() for name in ("steel_type", "setup") if name in self.given]
        if self.polygons is not None:
            keys.append([column and column.section._layout for column in self.polygons])
        if self.refused:
            keys.append(map(self.refused.__contains__, range(self._count)))
        for rows in rows_by_key(zip(*keys, strict=True) if len(keys) > 1 else keys[0]).values():
            if rows[0] not in self.refused:
                yield rows, self if len(rows) == self._count else self[rows]

    def layout(self) -> Layout:
        """Of a group of built-in sections that are alike."""
        if not self.has(*_LAYOUT_FIELDS):
            return Layout(SHAPES[self.shape[0]], True, False, False, False, False)
        return Layout(SHAPES[self.shape[0]], *(bool(marks[0]) for marks in layout_marks(self)))

    def _check(self) -> dict[int, str]:
        """Fill in what each shape implies; gives the first error of each row that has one."""
        causes: dict[int, str] = {}
        implied: dict[str, AnyArray] = {}
        for name, rows in rows_by_key(self.shape.tolist()).items():
            try:
                shape = shape_of(name)
            except InputError as error:
                causes |= dict.fromkeys(rows.tolist(), str(error))
                continue
            given = {field: column[rows] for field, column in self.given.items()}
            for field, values in with_implied(Batch(given, len(rows)), shape).items():
                given[field] = implied.setdefault(field, getattr(self, field).copy())[rows] = values
            group = Batch(given, len(rows))
            with np.errstate(all="ignore"):
                causes |= {
                    int(rows[i]): cause for i, cause in group._broken(tube_rules(group, shape)).items()
                }
        super().__init__(self.given | implied)
        return causes

    def _broken(self, rules: Iterable[Rule]) -> dict[int, str]:
        causes: dict[int, str] = {}
        for holds, message in rules:
            if not np.all(holds):
                for i in np.flatnonzero(~np.broadcast_to(holds, self._count)).tolist():
                    if i not in causes:
                        causes[i] = message(Columns({k: column.item(i) for k, column in self.given.items()}))
        return causes


class _DefaultColumn:
    """Makes the column of a field that no row gives, when it is first asked for."""

    def __init__(self, name: str) -> None:
        self._name, self._one = name, constant(DEFAULTS[name], 1)

    def __get__(self, batch: Batch | None, owner: type) -> Any:
        return self if batch is None else vars(batch).setdefault(self._name, self._one.repeat(batch._count))


for _name in FIELDS:
    setattr(Batch, _name, _DefaultColumn(_name))


def _column(name: str, values: Any, count: int) -> AnyArray:
    """In the field's own type, with its default where it is not given."""
    if name not in FIELDS:
        raise unknown_name("specimen field", name, FIELDS)
    default = DEFAULTS[name]
    if name in NUMBER_FIELDS:
        column = np.empty(count)
        column[:] = np.nan if values is None else values
        if default == default:
            column[np.isnan(column)] = default
        return column
    if name in END_FIELDS:
        default = ""
    if not isinstance(values, np.ndarray | list):
        return constant(_cell(name, values, default), count)
    cells = values.tolist() if isinstance(values, np.ndarray) else values
    if FIELDS[name].unit == FLAG or set(map(type, cells)) != {str} or (default and "" in cells):
        cells = [_cell(name, cell, default) for cell in cells]
    return np.array(cells, dtype=_DTYPES[name])


def _cell(name: str, value: Any, default: Any) -> Any:
    if is_missing(value) or value != value or value == "":
        return default
    if FIELDS[name].unit != FLAG:
        return as_text(value) if isinstance(value, tuple | list) else str(value)
    if value not in (True, False):
        raise InputError(f"{name} = {value!r} must be true or false")
    return bool(value)


def _is_default(name: str, column: AnyArray) -> bool:
    default = DEFAULTS[name]
    return bool((column == default).all() if default == default else np.isnan(column).all())
