"""Columns with a vague heading, such as "Type", whose words say which field they hold."""

import re

from cfst.reading.cells.numerals import is_unknown
from cfst.reading.cells.pieces import names_a_piece
from cfst.reading.cells.text import key_of
from cfst.reading.cells.words import STRANGE_SHAPES, is_word, word_or_blank
from cfst.reading.columns.header import TableColumn, listed
from cfst_common.errors import InputError

_PROSE = re.compile(r"note|remark|comment|tag|descr|title|ref|source|failure|warning|message|备注|说明|破坏")
_SECTION = re.compile(r"(type|form)?(of)?(cross)?sections?(al)?(type|form)?|geometry|profile|截面(类型)?")
# What else a column headed "Section" may hold: a class, a name or size, or words for any filled tube.
_NO_SHAPE = re.compile(
    r".*\d.*|.{0,2}|(non|semi)?compact|slender|stocky|class.*|cfs?t|hss|solid|filled|hollow|"
    r"nominal|measured|actual|uniform|prismatic|(thin|thick)(walled)?|mid(dle|height)?|top|bottom"
)
_THREE_EQUAL_SIDES = re.compile(r"(\d+)( ?[x×*] ?\1){2} ?(mm)?")
_STEEL = re.compile(
    r"(outer)?(steel|tube)?(material|grade|type)?|typeofsteel|钢材?(类型|牌号|种类)?|材料|werkstoff"
)


def column_by_values(name: str, spare: list[TableColumn]) -> TableColumn | None:
    """The column of words that holds shape, fc_type, setup or steel_type, if there is one."""
    found = [column for column in spare if column.sample and _TESTS[name](column, key_of(column.heading))]
    if len(found) > 1 and name in ("shape", "fc_type"):
        words = [[word_or_blank(name, cell) for cell in column.sample] for column in found]
        if any(other != words[0] for other in words):
            raise InputError(f"{name} could be {listed(found)}; choose with --map {name}=HEADING")
    return found[0] if found else None


def _share(column: TableColumn, cells: set[str]) -> float:
    return sum(cell in cells for cell in column.sample) / len(column.sample)


def _words(column: TableColumn) -> set[str]:
    return set() if column.numeric else {cell for cell in set(column.sample) if not is_unknown(cell)}


def _holds_shapes(column: TableColumn, key: str) -> bool:
    if "inner" in key:
        return False
    # Not by initials, unless the heading helps: C and S could as well be column and stub.
    words = {cell for cell in _words(column) if len(cell.encode()) > 2 or _SECTION.fullmatch(key)}
    known = {cell for cell in words if is_word("shape", cell)}
    if _PROSE.search(key):
        return _share(column, known) > 0.9
    if _SECTION.fullmatch(key):
        unknown = (
            c for c in words - known if not _NO_SHAPE.fullmatch(key_of(c)) and not is_word("forming", c)
        )
        if any(len(cell.encode()) > 2 for cell in known) or any(unknown) or _share(column, known) == 1:
            return True
    strange = {cell for cell in words if re.search(STRANGE_SHAPES, cell.casefold()) and len(cell) < 30}
    return _share(column, known | strange) > 0.2


def gives_piece_sizes(column: TableColumn) -> bool:
    """Whether the heading names the piece and leaves its size to the cells, as "Cube size (mm)" does."""
    return bool(re.search(r"size|side|dimension|尺寸|边长", column.heading.lower())) and names_a_piece(
        column.heading
    )


def _holds_pieces(column: TableColumn, key: str) -> bool:
    if gives_piece_sizes(column):
        return True
    cells = {cell for cell in set(column.sample) if re.search(r"[^\d\s.,+\-eE]", cell)}
    words = {cell for cell in cells if names_a_piece(cell) or _THREE_EQUAL_SIDES.fullmatch(cell)}
    if _PROSE.search(key):
        return _share(column, {cell for cell in words if len(cell) < 20}) > 0.9
    about_concrete = re.search(r"concrete|fc|piece|mould|mold|试块", key) is not None
    if about_concrete and re.search(r"size|dimension|piece|mould|mold|试块", key):
        words |= {cell for cell in cells if is_word("fc_type", cell)}
    return _share(column, words) > (0 if about_concrete else 0.2)


def _holds_setups(column: TableColumn, key: str) -> bool:
    words = {cell for cell in _words(column) if word_or_blank("setup", cell) not in ("", "column")}
    return bool(words) and not _PROSE.search(key)


def _holds_steels(column: TableColumn, key: str) -> bool:
    cells = set(column.sample) if _STEEL.fullmatch(key) else set()
    if key == "type":  # where SS or 304 could be anything
        cells = {cell for cell in cells if len(cell) > 5}
    return any(word_or_blank("steel_type", cell) == "stainless" for cell in cells)


_TESTS = {
    "shape": _holds_shapes,
    "fc_type": _holds_pieces,
    "setup": _holds_setups,
    "steel_type": _holds_steels,
}
