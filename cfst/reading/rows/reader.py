"""Read the cells of a page of rows, a column at a time."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from cfst.reading.cells.numerals import (
    EITHER_MARK,
    is_blank,
    is_number,
    is_unknown,
    parse_number,
    plain_numbers,
)
from cfst.reading.cells.text import Cells, Stored, as_text, tidy, tidy_all
from cfst.reading.cells.words import WORD_FIELDS, Spring
from cfst.reading.columns.lookup import name_and_unit
from cfst.reading.columns.quantities import Quantity
from cfst.reading.fields.by_values import gives_piece_sizes
from cfst.reading.fields.layout import TIMES, Doubt, Layout
from cfst.reading.fields.terms import LABELS, SIZES
from cfst.reading.fields.unmodelled import Feature, affirms, findings, spaced
from cfst.reading.rows import member, section
from cfst.reading.rows.draft import Draft
from cfst.reading.sources.grid import UNCALCULATED, Grid, Page
from cfst_common.errors import InputError
from cfst_common.text import without_apostrophes
from cfst_fibre.columns import constant
from cfst_fibre.fields import END_FIELDS, FIELD_GROUPS, FIELDS, INNER_SECTION_FIELDS, TRANSVERSE_FIELDS
from cfst_fibre.specimens.checks import implausible
from cfst_fibre.specimens.paths import as_text as path_text
from cfst_fibre.specimens.paths import turning_points

# "Not recorded" is as good as a blank, except for these: their default would change the member.
_MUST_BE_KNOWN = {*FIELD_GROUPS["member"], "Le", "fc_type", "filled", "setup", "N_held", "axial_ratio"}
_MUST_BE_KNOWN.update(name for name, field in FIELDS.items() if any(map(is_unknown, field.words)))  # "none"
_ZERO_IS_BLANK = {"fu", "Ec", "Di", "ti", "fyi", "fci", "sides", "n_steel", "shear_span"}
_ZERO_IS_BLANK.update(INNER_SECTION_FIELDS)
# A row that gives one of these fields has the feature modelled.
_MODELLED_BY = {
    Feature.BARS: ("bars",),
    Feature.INNER_STEEL: ("Di", "inner_d"),
    Feature.STAINLESS_STEEL: ("steel_type",),
    Feature.OTHER_PIECE: ("fc_type",),
    Feature.CYCLES: ("drifts",),
}
_CHARACTERS_SHOWN = 40
_ZERO = re.compile(r"[^\w]*0[0.,]*\D*")


class RowReader:
    """Reads the rows under one header. The header has `width` cells, and most rows have `usual`."""

    def __init__(self, grid: Grid, layout: Layout, mark: str, width: int, usual: int) -> None:
        self.label, self._layout, self._mark, self._width = grid.label, layout, mark, width
        ragged = usual < width and grid.delimiter != " "  # blank cells at the end are left off
        used = [q.column.index for q in layout.numbers] + [column.index for column in layout.texts.values()]
        self._shortest = 0 if ragged else 1 + max(used)
        self._longest = max(width, usual)

    def _columns(self, page: Page) -> tuple[list[Cells], np.ndarray]:
        columns, counts = page.columns()
        return columns + [[""] * len(page)] * (self._width - len(columns)), counts

    def sources(self, page: Page) -> list[str]:
        """The programme that each row itself names."""
        return self._sources(self._columns(page)[0])

    def _sources(self, columns: Sequence[Cells]) -> list[str]:
        sources = self._labels("source", columns)
        if "year" not in self._layout.texts:
            return sources
        pairs = zip(sources, self._labels("year", columns), strict=True)
        return [f"{source} {year}" if source and year not in source else source for source, year in pairs]

    def read(self, page: Page, titled: np.ndarray) -> tuple[Draft, dict[str, np.ndarray]]:
        """The rows' fields and their extra columns. `titled` is the shape that the words above each name."""
        layout, draft = self._layout, Draft(len(page))
        columns, counts = self._columns(page)
        self._check_counts(draft, columns, counts)
        draft.columns["id"] = np.array(without_apostrophes(self._labels("id", columns)), object)
        if layout.has("source"):
            draft.columns["source"] = np.array(self._sources(columns), object)
        with np.errstate(all="ignore"):
            ratios = {}
            for name, quantity in layout.quantities.items():
                draft.columns[name], ratios[name] = self._numbers(draft, quantity, columns)
            for name in (*layout.constants, *layout.texts):
                if name not in LABELS:
                    draft.columns[name] = self._words(draft, name, columns)
            for name in _ZERO_IS_BLANK:
                if name in draft:
                    draft.clear(name, draft[name] == 0)
            self._read_strength(draft, columns)
            self._settle(draft, ratios, titled)
            # A bad cell here refuses nothing: its row is left concentric, and is warned of if that matters.
            moments = {e: self._numbers(Draft(len(page)), q, columns)[0] for e, q in layout.moments.items()}
            # Other columns are judged first: an e from one moment does not explain a second.
            used = {q.column.index for q in layout.moments.values()}
            self._warn(draft, columns, [doubt for doubt in layout.doubts if doubt.position not in used])
            member.settle_eccentricity(draft, layout, moments)
            self._warn(draft, columns, [doubt for doubt in layout.doubts if doubt.position in used])
        self._mark_unmodelled(draft, columns)
        extra = {name: [*map(str.strip, as_text(columns[i]))] for name, i in layout.extras.items()}
        return draft, {name: np.array(without_apostrophes(cells), object) for name, cells in extra.items()}

    def _labels(self, name: str, columns: Sequence[Cells]) -> list[str]:
        column = self._layout.texts.get(name)
        return [""] * len(columns[0]) if column is None else tidy_all(as_text(columns[column.index]))

    def _check_counts(self, draft: Draft, columns: list[Cells], counts: np.ndarray) -> None:
        wrong = (counts < self._shortest) | (counts > self._longest)
        for cells in columns[self._width : self._longest]:
            wrong |= np.fromiter(map(str.strip, as_text(cells)), bool)
        draft.refuse(
            wrong,
            lambda i: (
                f"it has {counts[i]} cells where the table has {self._width}, so values may be under "
                "the wrong headings; look for a stray or missing separator"
            ),
        )

    def _numbers(
        self, draft: Draft, q: Quantity, columns: list[Cells]
    ) -> tuple[np.ndarray, np.ndarray | None]:
        """The values in our units; and, if any is a multiple of a side, which side for each."""
        cells = columns[q.column.index]
        plain = q.unit_index is None and q.part is None and not q.unit.side
        if plain and (values := plain_numbers(cells, self._mark)) is not None:
            return values * q.unit.factor, None

        def read(key: tuple[str, str, type]) -> tuple[float, str]:
            cell, beside, _ = key
            if q.part is not None:
                cell = _part(cell, *q.part)
            value, unit = q.read(cell, beside, self._mark)
            if not unit.side:
                return value * unit.factor, ""
            if q.field in SIZES or (q.field == "t" and value <= 0):
                raise InputError(f"cannot be a ratio to {unit.side}")
            if q.inverse:
                return 1 / value, unit.side
            return value, unit.side

        texts = as_text(cells)
        units = [""] * len(texts) if q.unit_index is None else as_text(columns[q.unit_index])
        keys = list(zip(texts, units, map(type, texts), strict=True))  # 1.114 stored differs from 1.114 typed
        numbers, sides = zip(*_read_each(draft, q.field, keys, read, (np.nan, "")), strict=True)
        return np.array(numbers), np.array(sides) if any(sides) else None

    def _words(self, draft: Draft, name: str, columns: list[Cells]) -> np.ndarray:
        layout = self._layout
        if name in layout.constants:
            return np.array([self._word(name, layout.constants[name])] * draft.count, object)
        column = layout.texts[name]
        cells = as_text(columns[column.index])
        if name in END_FIELDS and column.unit_index is not None:
            pairs = zip(cells, as_text(columns[column.unit_index]), strict=True)
            cells = [f"{cell} {unit}" if is_number(cell) and unit.strip() else cell for cell, unit in pairs]
        return np.array(_read_each(draft, name, cells, partial(self._word, name), ""), object)

    def _word(self, name: str, cell: str) -> Any:
        layout = self._layout
        if name == "drifts":
            return self._drifts(cell)
        if name not in WORD_FIELDS:  # free text
            return cell.strip()
        if name == "fc_type" and name in layout.texts and gives_piece_sizes(layout.texts[name]):
            piece, unit = name_and_unit(layout.texts[name].heading)
            cell = f"{piece} {cell} {unit}"
        try:
            word = WORD_FIELDS[name](tidy(cell).strip("*"))
        except InputError:
            if name in layout.lenient:
                return ""
            raise
        if isinstance(word, Spring):
            stiffness, _ = parse_number(cell, self._mark)
            return repr(stiffness * (word.factor or layout.factors[name]))
        return word

    def _drifts(self, cell: str) -> str:
        text, factor = cell.strip().lstrip("'").strip("()[] "), self._layout.factors["drifts"]
        if self._mark in (",", EITHER_MARK) and "." not in text and not isinstance(cell, Stored):
            text = re.sub(r"(?<=\d),(?=\d)", ".", text)
        if factor == 1 or "%" in text:
            return text
        try:
            return path_text([point * factor for point in turning_points("drifts", text)])
        except InputError:
            return text  # for the specimen's own check to explain

    def _read_strength(self, draft: Draft, columns: list[Cells]) -> None:
        """Each row takes the first of its concrete strengths that is filled in."""
        strengths, implied = self._layout.strengths, constant("", draft.count)
        for quantity in strengths:
            wanted, trial = ~draft.given("fc"), Draft(draft.count)
            values, _ = self._numbers(trial, quantity, columns)
            draft.put("fc", wanted, values)
            for row, cause in trial.errors.items():
                if wanted[row]:  # a bad cell does no harm in a column that the row does not use
                    draft.errors.setdefault(row, cause)
            implied[wanted] = quantity.kind
        if any(quantity.kind for quantity in strengths):
            section.settle_test_piece(draft, self._layout, implied)

    def _settle(self, draft: Draft, ratios: dict[str, np.ndarray | None], titled: np.ndarray) -> None:
        layout = self._layout
        may_be_diameter = section.settle_sides(draft, layout)
        for name, sides in ratios.items():
            if sides is not None:
                side = np.where((sides == "B") & draft.given("B"), draft["B"], draft["D"])
                draft.put(name, sides != "", draft[name] * side)
        _suggest_units(draft, layout)
        if "axis" in draft:
            section.turn_to_axis(draft, layout)
        section.settle_inner_parts(draft, layout)
        section.settle_shape(draft, may_be_diameter, titled)
        if "fci" in layout.quantities:
            section.check_inner_fill(draft, layout)
        if "n_steel" in draft:
            section.settle_steel(draft, layout)
        if any(name in draft for name in ("setup", "span", *TRANSVERSE_FIELDS)):
            member.settle_setup(draft, layout)
        if "bow" in draft:
            member.check_bow(draft, layout)
        if "Le" in draft:
            member.settle_length(draft)
        if "ends" in draft:
            member.settle_ends(draft, layout)
        if "end_top" in draft:
            member.settle_cantilever_top(draft)

    def _mark_unmodelled(self, draft: Draft, columns: list[Cells]) -> None:
        for feature in self._layout.title_features:
            draft.mark_unmodelled(~_modelled(draft, feature), f"{feature.value} (the title)")
        for feature, heading, rows in findings(self._layout.signs, columns):
            draft.mark_unmodelled(rows & ~_modelled(draft, feature), f"{feature.value} (column {heading!r})")
        if "unmodelled" in self._layout.denied:
            draft.pop("unmodelled")

    def _warn(self, draft: Draft, columns: list[Cells], doubts: list[Doubt]) -> None:
        """Of the doubts about one column, a row takes the first that applies to it."""
        unwarned: dict[int, np.ndarray] = {}
        for position, caution, lacking, words in doubts:
            rows = member.lacks(draft, lacking) if lacking else np.ones(draft.count, bool)
            if words and rows.any():
                cells = as_text(columns[position])
                said = {cell: affirms(words, spaced(cell)) for cell in set(cells)}
                rows = rows & np.array([said[cell] for cell in cells])
            if rows.any():
                if position not in unwarned:
                    unwarned[position] = _has_value(columns[position], self._mark)
                draft.warn(rows & unwarned[position], caution)
                unwarned[position] &= ~rows


def _has_value(cells: Cells, mark: str) -> np.ndarray:
    """The cells that are not zero, blank or unknown."""
    if (values := plain_numbers(cells, mark)) is not None:
        return np.nan_to_num(values) != 0
    return np.array([not (is_blank(cell) or is_unknown(cell) or _ZERO.fullmatch(cell)) for cell in cells])


def _suggest_units(draft: Draft, layout: Layout) -> None:
    """Refuse the rows whose value is impossible in the unit that was assumed."""
    for q in layout.numbers:
        if q.stated or q.field not in ("D", "t", "fy", "Es", "fc"):
            continue
        values = draft[q.field]
        positive = values[values > 0]
        if len(positive) and (implausible(q.field, positive.min()) or implausible(q.field, positive.max())):
            for row in np.flatnonzero((values > 0) & np.isfinite(values)).tolist():
                if cause := implausible(q.field, values.item(row)):
                    draft.errors.setdefault(row, f"{cause} Give its unit in the heading, or with --units.")


def _modelled(draft: Draft, feature: Feature) -> np.ndarray:
    """The rows whose own fields already describe the feature."""
    if feature in (Feature.HELD_LOAD, Feature.TRANSVERSE_LOAD):
        return draft.given("setup") & (draft["setup"] != "column")
    if feature is Feature.NO_CONCRETE:
        return ~draft.given("fc") | draft.given("Di") | np.equal(draft["filled"], False)
    if feature is Feature.OTHER_SHAPE:
        return np.isin(draft["shape"], ["elliptical", "round-ended", "polygonal", "hexagonal", "octagonal"])
    rows = np.zeros(draft.count, bool)
    for name in _MODELLED_BY.get(feature, ()):
        rows |= draft.given(name)
    return rows


def _read_each(
    draft: Draft, name: str, keys: Sequence[Any], read: Callable[[Any], Any], blank: Any
) -> list[Any]:
    """`read(key)` for each row, called once for each distinct key. A key is the cell, or starts with it."""
    values, causes = dict.fromkeys(keys, blank), {}
    for key in values:
        cell = key if isinstance(key, str) else key[0]
        try:
            if cell == UNCALCULATED:
                raise InputError(
                    "is a formula with no stored value; open the workbook in a spreadsheet and save it"
                )
            left_blank = is_blank(cell) or (name not in _MUST_BE_KNOWN and is_unknown(cell))
            if not left_blank:
                values[key] = read(key)
        except InputError as error:
            shown = cell if len(cell) <= _CHARACTERS_SHOWN else cell[:_CHARACTERS_SHOWN] + "…"
            causes[key] = f"{name} = {shown!r} {error}"
    if causes:
        draft.refuse(np.array([key in causes for key in keys]), lambda row: causes[keys[row]])
    return list(map(values.__getitem__, keys))


def _part(cell: str, position: int, count: int) -> str:
    parts = TIMES.split(cell.strip().lstrip("Φφϕ⌀Øø□"))
    if len(parts) != count:
        raise InputError(f"is not {count} sizes with × between them")
    return parts[position]
