"""A hash of what a user's function computes, the same in every process, to tell when it was edited."""

import hashlib
from collections.abc import Iterator
from functools import partial
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np


def fingerprint(function: Any) -> str:
    """Covers the code, its defaults, and the constants and functions of its own module that it refers to."""
    return hashlib.sha256(repr(list(_contents(function, set()))).encode()).hexdigest()[:16]


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _members(value: Any) -> list[Any]:
    if isinstance(value, FunctionType):
        used = [value.__globals__.get(name) for name in _names(value.__code__)]
        own = [
            item for item in used if not callable(item) or getattr(item, "__module__", "") == value.__module__
        ]
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        return [value.__code__, value.__defaults__, value.__kwdefaults__, *cells, *own]
    if isinstance(value, CodeType):
        return [value.co_code, value.co_names, value.co_consts]
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, dict):
        return [item for pair in value.items() for item in pair]
    if isinstance(value, set | frozenset):
        return sorted(value, key=repr)
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, ModuleType | type):
        return [value.__name__]
    return [type(value), getattr(value, "__dict__", None)]


def _contents(value: Any, seen: set[int]) -> Iterator[Any]:
    if value is None or isinstance(value, str | bytes | int | float | complex):
        yield value
    elif isinstance(value, np.ndarray | np.generic):
        yield value.tolist()
    elif id(value) not in seen:
        for member in _members(value):
            yield from _contents(member, seen | {id(value)})
