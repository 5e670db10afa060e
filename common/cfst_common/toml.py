"""Reading TOML files, with errors written for the user."""

import tomllib
from typing import Any

from cfst_common.errors import InputError

_DEEPEST = 16


def parse_toml(source: bytes, hint: str = "") -> dict[str, Any]:
    """The entries of a TOML file. The caller adds its name to any error; `hint` follows a syntax error."""
    too_deep = InputError(f"lists or tables are nested more than {_DEEPEST} deep")
    try:
        entries = tomllib.loads(source.decode("utf-8-sig"))
    except UnicodeDecodeError as error:
        raise InputError("it must be a TOML file, saved as UTF-8") from error
    except ValueError as error:
        raise InputError(f"not valid TOML: {error}{hint and '. '}{hint}") from error
    except RecursionError:
        raise too_deep from None
    level: list[Any] = [entries]
    for _ in range(_DEEPEST + 1):
        nested = [each.values() if isinstance(each, dict) else each for each in level]
        level = [inner for each in nested for inner in each if isinstance(inner, dict | list)]
    if level:
        raise too_deep
    return entries
