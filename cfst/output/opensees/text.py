"""Filling the templates. A user's text reaches a script through `comment` alone."""

import math
import re
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import jinja2

from cfst_common.arrays import Array
from cfst_common.text import printable

_WIDTH = 104
# In Tcl, a backslash can join the next line to a comment, and a brace counts even inside one.
_UNSAFE_IN_TCL = re.compile(r"[^ -~]|[\\{}]")


def figure(value: float, digits: int = 7) -> str:
    """A number that both languages read as a float."""
    return "math.inf" if math.isinf(value) else repr(float(f"{value:.{digits}g}") + 0.0)


def comment(text: str, lead: str = "", tcl: bool = False) -> str:
    lines = textwrap.wrap(printable(text), _WIDTH, initial_indent=lead, subsequent_indent=" " * len(lead))
    if tcl:
        lines = [_UNSAFE_IN_TCL.sub(lambda found: f"<U+{ord(found[0]):04X}>", line) for line in lines]
    return "\n".join(f"# {line}" for line in lines)


def _filled(items: Iterable[str]) -> str:
    lines = [""]
    for item in items:
        if len(lines[-1]) + len(item) > _WIDTH:
            lines.append("")
        lines[-1] += item + " "
    return "\n".join(line.rstrip() for line in lines)


def _rows(table: Array) -> list[list[str]]:
    return [[figure(value) for value in row] for row in table.tolist()]


def _points(table: Array) -> list[list[str]]:
    """The strains keep as many digits as tell them apart."""
    digits = next(n for n in range(7, 18) if len({figure(e, n) for e in table[:, 0]}) == len(table))
    return [[figure(strain, digits), figure(stress)] for strain, stress in table.tolist()]


def render(template: str, **values: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        figure=figure,
        comment=comment,
        filled=_filled,
        listed=lambda values: _filled(f"{figure(value)}," for value in values),
        rows=_rows,
        points=_points,
        tuples=lambda rows: _filled(f"({', '.join(row)})," for row in rows),
    )
    return environment.get_template(f"{template}.jinja").render(values)
