"""Each solver setting is described once, in `Settings`; this copies it to where `help()` shows it."""

import inspect
import re
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

from cfst_solvers.settings import SETTINGS

Function = TypeVar("Function", bound=Callable[..., Any])

_ARGS_SECTION = re.compile(r"^Args:\n(?:    .*\n)+", re.MULTILINE)
_WIDTH = 106


def describes_settings(function: Function) -> Function:
    """End the docstring's Args with each keyword that is a setting, unless it is described there already."""
    text = inspect.getdoc(function) or ""
    if section := _ARGS_SECTION.search(text):  # there is none under `python -OO`
        entries = [
            _entry(name)
            for name in inspect.signature(function).parameters
            if name in SETTINGS and f"\n    {name}:" not in section[0]
        ]
        function.__doc__ = text[: section.end()] + "".join(entries) + text[section.end() :]
    return function


def _entry(name: str) -> str:
    words = f"{name}: {SETTINGS[name].meaning} {SETTINGS[name].detail}"
    return textwrap.fill(words, _WIDTH, initial_indent=" " * 4, subsequent_indent=" " * 8) + "\n"
