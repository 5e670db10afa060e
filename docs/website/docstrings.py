"""The site reads docstrings from the source, which lacks the lines that `describes_settings` adds."""

import inspect
from typing import Any

import griffe


class DescribedSettings(griffe.Extension):
    def on_function(self, *, func: griffe.Function, **_: Any) -> None:
        if any(decorator.callable_path.endswith(".describes_settings") for decorator in func.decorators):
            func.docstring.value = inspect.getdoc(griffe.dynamic_import(func.path))
