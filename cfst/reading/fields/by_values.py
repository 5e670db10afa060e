"""Columns with a vague heading, such as "Type", whose words say which field they hold."""

import re
from collections.abc import Callable
from functools import partial

from cfst.reading.cells.numerals import is_unknown
from cfst.reading.cells.pieces import names_a_piece
from cfst.reading.cells.text import key_of
from cfst.reading.cells.words import DOUBLE_CURVATURE, STRANGE_SHAPES, is_word, word_or_blank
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
TOP = r"(column)?(top|head|tip|upper)(end)?(rotation|fixity|condition)?|柱顶|柱頭|上端"
BASE = r"(column)?(base|bottom|foot|lower)(end)?(rotation|fixity|condition)?|柱[底脚]|下端"
# The share of its cells that must be words of the field. A column of remarks needs nearly all.
_SOME, _NEARLY_ALL = 0.2, 0.9
# In characters. A longer cell is a remark that only mentions the word.
_LONGEST_SHAPE, _LONGEST_PIECE = 29, 19
_LONGEST_INITIALS = 2  # bytes, so that one Chinese character is a word
_LONGEST_CODE = 5  # characters, as in SS or 304


def column_by_values(name: str, spare: list[TableColumn]) -> TableColumn | None:
    """The column of words that holds a field of `_TESTS`, if there is one."""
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


def _is_initials(cell: str) -> bool:
    return len(cell.encode()) <= _LONGEST_INITIALS


def _holds_shapes(column: TableColumn, key: str) -> bool:
    if "inner" in key:
        return False
    words = _words(column)
    headed_section = _SECTION.fullmatch(key)
    if not headed_section:  # C and S could as well be column and stub
        words = {cell for cell in words if not _is_initials(cell)}
    shapes = {cell for cell in words if is_word("shape", cell)}
    if _PROSE.search(key):
        return _share(column, shapes) > _NEARLY_ALL
    if headed_section and _section_means_shape(column, shapes, words - shapes):
        return True
    strange = {c for c in words if len(c) <= _LONGEST_SHAPE and re.search(STRANGE_SHAPES, c.casefold())}
    return _share(column, shapes | strange) > _SOME


def _section_means_shape(column: TableColumn, shapes: set[str], other_words: set[str]) -> bool:
    if _share(column, shapes) == 1 or not all(map(_is_initials, shapes)):
        return True
    # A word that nothing else explains may be a shape that we do not know.
    return any(not _NO_SHAPE.fullmatch(key_of(cell)) and not is_word("forming", cell) for cell in other_words)


def gives_piece_sizes(column: TableColumn) -> bool:
    """Whether the heading names the piece and leaves its size to the cells, as "Cube size (mm)" does."""
    about_size = re.search(r"size|side|dimension|尺寸|边长", column.heading.lower()) is not None
    return about_size and names_a_piece(column.heading)


def _holds_pieces(column: TableColumn, key: str) -> bool:
    if gives_piece_sizes(column):
        return True
    cells = {cell for cell in set(column.sample) if re.search(r"[^\d\s.,+\-eE]", cell)}
    words = {cell for cell in cells if names_a_piece(cell) or _THREE_EQUAL_SIDES.fullmatch(cell)}
    if _PROSE.search(key):
        return _share(column, {cell for cell in words if len(cell) <= _LONGEST_PIECE}) > _NEARLY_ALL
    if not re.search(r"concrete|fc|piece|mould|mold|试块", key):
        return _share(column, words) > _SOME
    if re.search(r"size|dimension|piece|mould|mold|试块", key):
        words |= {cell for cell in cells if is_word("fc_type", cell)}
    return bool(words)


def _holds_setups(column: TableColumn, key: str) -> bool:
    words = {cell for cell in _words(column) if word_or_blank("setup", cell) not in ("", "column")}
    return bool(words) and not _PROSE.search(key)


def _holds_steels(column: TableColumn, key: str) -> bool:
    if not _STEEL.fullmatch(key):
        return False
    cells = set(column.sample)
    if key == "type":  # where SS or 304 could be anything
        cells = {cell for cell in cells if len(cell) > _LONGEST_CODE}
    return any(word_or_blank("steel_type", cell) == "stainless" for cell in cells)


def _holds_one_end(name: str, heading: str, column: TableColumn, key: str) -> bool:
    words = _words(column)
    if not words or not re.fullmatch(heading, key):
        return False
    return all(is_word(name, cell) and not _is_initials(cell) for cell in words)


def _holds_both_ends(column: TableColumn, key: str) -> bool:
    words = _words(column)
    if _PROSE.search(key) or not any(re.search(DOUBLE_CURVATURE, key_of(cell)) for cell in words):
        return False
    return all(is_word("ends", cell) for cell in words)


_TESTS: dict[str, Callable[[TableColumn, str], bool]] = {
    "shape": _holds_shapes,
    "fc_type": _holds_pieces,
    "setup": _holds_setups,
    "steel_type": _holds_steels,
    "end_top": partial(_holds_one_end, "end_top", TOP),
    "end_bottom": partial(_holds_one_end, "end_bottom", BASE),
    "ends": _holds_both_ends,
}
