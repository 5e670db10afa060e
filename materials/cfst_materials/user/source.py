"""Python source for functions that live in a notebook or script, with all that they refer to."""

import dis
import inspect
import sys
import textwrap
from collections.abc import Iterator, Mapping
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from cfst_common.errors import InputError


def module_text(wanted: Mapping[str, Any]) -> str:
    """A module that gives each name its value: a plain function, a number, text, an array or a list.

    Raises InputError, saying what could not be written. Run the text to be sure that it does the same.
    """
    module = _Module([value.__globals__ for value in wanted.values() if isinstance(value, FunctionType)])
    for name, value in wanted.items():
        module.define(name, value)
    return "\n\n\n".join(filter(None, ["\n".join(sorted(module.imports)), *module.statements])) + "\n"


class _Module:
    def __init__(self, namespaces: list[dict[str, Any]]) -> None:
        self.namespaces = namespaces  # Functions from these are copied; any other is imported.
        self.values: dict[str, Any] = {}
        self.imports: set[str] = set()
        self.statements: list[str] = []

    def define(self, name: str, value: Any) -> None:
        if name in self.values:
            if self.values[name] is not value:
                raise InputError(f"the name {name!r} stands for two things")
            return
        self.values[name] = value
        home, own_name = getattr(value, "__module__", None), getattr(value, "__name__", "")
        if home and getattr(sys.modules.get("cfst"), own_name, None) is value:
            home = "cfst"  # Inner modules may move between releases; public names do not.
        alias = "" if name == own_name else f" as {name}"
        if isinstance(value, ModuleType):
            self.imports.add(f"import {own_name}{alias}")
        elif isinstance(value, FunctionType) and any(value.__globals__ is each for each in self.namespaces):
            self._copy(name, value)
        elif home != "__main__" and getattr(sys.modules.get(home or "numpy"), own_name, self) is value:
            self.imports.add(f"from {home or 'numpy'} import {own_name}{alias}")
        else:
            self.statements.append(f"{name} = {self._literal(name, value)}")

    def _copy(self, name: str, function: FunctionType) -> None:
        if function.__name__ == "<lambda>":
            raise InputError("a lambda has no text of its own")
        if name != function.__name__:
            self.define(function.__name__, function)
            self.statements.append(f"{name} = {function.__name__}")
            return
        try:
            text = textwrap.dedent(inspect.getsource(function))
            code = compile(text, name, "exec")
        except (OSError, SyntaxError):
            raise InputError(f"Python did not keep the text of {name!r}") from None
        visible = function.__globals__ | dict(inspect.getclosurevars(function).nonlocals)
        for used in _global_names(code):
            if used in visible:
                self.define(used, visible[used])
        self.statements.append(text.rstrip())

    def _literal(self, name: str, value: Any) -> str:
        if isinstance(value, np.ndarray):
            self.imports.add("import numpy")
            return f"numpy.array({self._literal(name, value.tolist())})"
        if isinstance(value, np.generic):
            return self._literal(name, value.item())
        if type(value) is dict:
            pairs = (
                f"{self._literal(name, key)}: {self._literal(name, each)}" for key, each in value.items()
            )
            return "{" + ", ".join(pairs) + "}"
        if type(value) in (list, tuple):
            items = ", ".join(self._literal(name, each) for each in value)
            return f"[{items}]" if type(value) is list else f"({items}{',' * (len(value) == 1)})"
        if type(value) is float and not np.isfinite(value):
            return f"float('{value}')"
        if value is None or type(value) in (bool, int, float, str):
            return repr(value)
        raise InputError(f"{name!r} holds a {type(value).__name__}, which cannot be written as text")


def _global_names(code: CodeType) -> Iterator[str]:
    for instruction in dis.get_instructions(code):
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield instruction.argval
        elif isinstance(instruction.argval, CodeType):
            yield from _global_names(instruction.argval)
