"""Study files: a sweep, its model and its settings, in TOML."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from cfst_common.errors import InputError, unknown_name
from cfst_common.toml import parse_toml
from cfst_fibre.models.lookup import MODELS


@dataclass(frozen=True, kw_only=True)
class Study:
    """A file's entries, as written. `Sweep` and `Settings` check the values."""

    sampling: str = "grid"
    samples: int | None = None
    seed: int = 0
    model: Any = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    specimen: Any = field(default_factory=dict)
    vary: Any = None


_KEYS = [key.name for key in fields(Study)]
_TABLES = ("settings", "specimen", "vary")


def read_study(path: Path) -> Study:
    """A model file that the study names is found relative to it."""
    try:
        entries = parse_toml(path.read_bytes(), hint='Ratios and text need quotes: "D/t" = 30')
    except OSError as error:
        raise InputError(f"{path}: cannot read the study: {error.strerror}") from error
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    for key, value in entries.items():
        if key not in _KEYS:
            raise InputError(f"{path}: {unknown_name('key', key, _KEYS)}")
        if key in _TABLES:
            _check_table(path, key, value)
    model = entries.get("model")
    if isinstance(model, str):
        entries["model"] = _beside(path, model)
    return Study(**entries)


def _check_table(path: Path, key: str, table: Any) -> None:
    if not isinstance(table, Mapping):
        raise InputError(f"{path}: {key} must be a table, under the heading [{key}]")
    for name in table:
        if name in _KEYS:
            raise InputError(f"{path}: `{name}` is under [{key}]; move it above the first heading")


def _beside(study: Path, model: str) -> str:
    if model in MODELS:
        return model
    if model.lower().endswith((".py", ".toml")):
        return str(study.parent / model)
    files = (study.parent / f"{model}{suffix}" for suffix in (".toml", ".py"))
    return next((str(file) for file in files if file.is_file() and not file.samefile(study)), model)
