"""Markdown tables, and the marked blocks of a page that hold them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

_BLOCK = re.compile(r"(<!-- generated: (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def fill_blocks(page: Path, blocks: Mapping[str, str]) -> set[str]:
    """Put each block that the page has a place for into it; gives their names."""
    text = page.read_text(encoding="utf-8")
    filled = _BLOCK.sub(lambda m: f"{m[1]}{blocks[m[2]].strip()}\n{m[3]}" if m[2] in blocks else m[0], text)
    if filled != text:
        page.write_text(filled, encoding="utf-8")
    return {name for _, name, _ in _BLOCK.findall(text)} & set(blocks)
