"""The files of a saved model."""

import os
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import tomli_w

from cfst_common.errors import InputError
from cfst_common.files import replacing
from cfst_materials.part import FAMILIES

_MEMBER_TYPES = ("stub", "column", "beam-column", "beam")


def path_from(target: Path, base: str) -> str:
    """The base file as the saved one should name it, so that the two can move together."""
    folder = target.resolve().parent
    return Path(os.path.relpath(base, folder)).as_posix() if Path(base).drive == folder.drive else base


def as_toml(entries: Mapping[str, Any]) -> str:
    note = "# The intervals hold for these parameters only: delete them if you edit anything.\n"
    return note * ("intervals" in entries) + tomli_w.dumps(entries)


def write_all(files: Mapping[Path, str], overwrite: bool) -> None:
    """No file is replaced until all have been written."""
    for path in files:
        if path.exists() and not overwrite:
            raise InputError(f"{path} already exists; name another file, or pass overwrite=True")
    with ExitStack() as stack:
        for path, text in files.items():
            stack.enter_context(replacing(path)).write_text(text, encoding="utf-8")


def not_in_a_file(named: Mapping[str, Any], cause: str, path: Path) -> InputError:
    """The error for functions that cannot be written out, with the steps that mend it."""
    slots = [slot for slot, given in named.items() if callable(given)]
    return InputError(
        f"the {' and '.join(slots)} function is not in a model file, and cannot be written to one: {cause}. "
        f"Put it in {path.name} with all that it needs (in a notebook, start its cell with "
        f"`%%writefile {path.name}`), name it `{slots[0]}`, and add the line `base = {named['base']!r}`. "
        f"Then, with your model as `model`, run cfst.get_model({path.name!r})"
        ".replace(parameters=model.parameters).save(...)"
    )


def checked_ratios(nested: Any) -> dict[tuple[str, str], tuple[float, float]]:
    """A file's `intervals`, by (family, member type)."""
    try:
        ratios = {
            (family, member_type): (float(low), float(high))
            for family, by_type in nested.items()
            for member_type, (low, high) in by_type.items()
        }
    except (AttributeError, TypeError, ValueError):
        raise InputError("`intervals` must hold [low, high] by family and member type") from None
    for (family, member_type), (low, high) in ratios.items():
        if family not in FAMILIES or member_type not in _MEMBER_TYPES or not 0 < low < high < 100:
            raise InputError(
                f"intervals.{family}.{member_type} must be two rising ratios, for {' or '.join(FAMILIES)} "
                f"tubes and one of {', '.join(_MEMBER_TYPES)}"
            )
    return ratios
