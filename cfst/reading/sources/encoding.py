"""Which encoding a text file has. Digits are the same in every code page, so only names hang on a guess."""

import codecs
import re
from pathlib import Path

from cfst_common.errors import InputError

STRAY_BYTES = "cfst-stray-bytes"
_BLOCK = 1 << 18
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = ["gb18030", "cp932", "big5", "cp949", "cp1251", "cp1252"]
# Shares of a file's first bytes.
_MANY_ZEROS, _FEW_ZEROS, _MANY_CONTROLS = 0.25, 0.05, 0.02
_MOSTLY_ACCENTS = 0.6  # of the runs of bytes outside ASCII


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# A file edited on two systems can hold a few Windows bytes among its UTF-8.
codecs.register_error(STRAY_BYTES, _as_cp1252)


def detect_encoding(path: Path) -> tuple[str, str]:
    """The encoding, and a note if it had to be inferred."""
    with open(path, "rb") as file:
        block = file.read(_BLOCK)
        for mark, encoding in _MARKS:
            if block.startswith(mark):
                return encoding, ""
        if encoding := _utf16_without_mark(block):
            return encoding, ""
        if _is_binary(block):
            raise InputError(f"{path} is neither a text table nor an .xlsx workbook")
        decoder = codecs.getincrementaldecoder("utf-8")()
        while block:
            try:
                decoder.decode(block)
            except UnicodeDecodeError:
                lines = (block + file.readline(_BLOCK)).splitlines()
                encoding = _code_page(b"\n".join(line for line in lines if not line.isascii()))
                return encoding, f"not plain UTF-8; read as {encoding}. If names look wrong, save it as UTF-8"
            block = file.read(_BLOCK)
    return "utf-8", ""


def _utf16_without_mark(block: bytes) -> str:
    """In UTF-16, every other byte of Latin text is zero."""
    even, odd = block[::2].count(0), block[1::2].count(0)
    if max(even, odd) > _MANY_ZEROS * len(block) and min(even, odd) < _FEW_ZEROS * len(block):
        return "utf-16-be" if even > odd else "utf-16-le"
    return ""


def _is_binary(block: bytes) -> bool:
    controls = re.findall(rb"[\x01-\x08\x0e-\x19]", block)
    return len(controls) > _MANY_CONTROLS * len(block) or not block.strip(b"\0")


def _code_page(text: bytes) -> str:
    as_utf8 = text.decode("utf-8", "replace")
    broken = as_utf8.count("\ufffd")
    sound = len(re.findall(r"[^\x00-\x7f]", as_utf8)) - broken
    if sound >= broken and not _decodes(text, "gb2312"):
        return "utf-8"
    # Statistical detectors misjudge the few accents or characters that a table of numbers holds.
    runs = re.findall(rb"[\x80-\xff]+", text)
    accents = re.findall(rb"(?<![\x80-\xff])[\x80-\xff](?![\x80-\xff])|[A-Za-z][\xc0-\xff]{2}(?=[a-z])", text)
    if len(accents) > _MOSTLY_ACCENTS * len(runs):
        return "cp1252"
    if _decodes(text, "gb2312"):
        return "gb18030"

    from charset_normalizer import from_bytes

    best = from_bytes(text, cp_isolation=_CODE_PAGES).best()
    if best:
        return best.encoding
    return "gb18030" if _decodes(text, "gb18030") else "cp1252"


def _decodes(text: bytes, encoding: str) -> bool:
    try:
        text.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
