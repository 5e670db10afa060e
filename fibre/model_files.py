"""Users' model files: Python for new laws, TOML for a mix of parts and fitted parameters."""

import json
import os
import tomllib
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from fibre.model import OPTIONS, Model
from fibre.models import MODELS, get_model
from materials.errors import CfstError, InputError, LawError, unknown_name
from materials.registry import PARTS
from materials.tabulate import blame

_SETTABLE = (*PARTS, *OPTIONS, "parameters")
_being_read: list[Path] = []


def read_model(name: str) -> Model:
    path = Path(name).resolve()
    if path in _being_read:
        raise InputError(f"{name}: the model is its own base")
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"{name}: cannot read the model file: {error.strerror}") from error
    _being_read.append(path)
    try:
        model = _from_python(path, source) if path.suffix.lower() == ".py" else _from_toml(path, source)
    except CfstError as error:
        raise type(error)(f"{name}: {error}") from error
    finally:
        _being_read.pop()
    return replace(model, name=path.stem, _base=str(path)) if path.suffix.lower() == ".py" else model


def _from_python(path: Path, source: bytes) -> Model:
    # Not an importable module, so its functions travel to workers by value.
    names: dict[str, Any] = {"__name__": f"cfst_model_file_{path.stem}", "__file__": str(path)}
    try:
        exec(compile(source, str(path), "exec"), names)
    except CfstError:
        raise
    except SyntaxError as error:
        raise LawError(f"line {error.lineno} is not valid Python: {error.msg}") from error
    except Exception as error:
        raise LawError(blame(error)) from error
    if "model" in names:
        if not isinstance(names["model"], Model):
            raise InputError("`model` must be a Model, such as cfst.get_model('liang').replace(...)")
        return names["model"]
    if not any(key in names for key in _SETTABLE):
        raise InputError(f"it must define `model`, or one of {', '.join(_SETTABLE)}")
    return _derived(path, names)


def _from_toml(path: Path, source: bytes) -> Model:
    try:
        entries = tomllib.loads(source.decode("utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise InputError(f"not valid TOML: {error}") from error
    for key in entries.keys() - {"base", *_SETTABLE}:
        raise unknown_name("key", key, ("base", *_SETTABLE))
    return _derived(path, entries)


def _derived(path: Path, entries: dict[str, Any]) -> Model:
    base = entries.get("base")
    if isinstance(base, str) and base.lower().endswith((".py", ".toml")):
        base = path.parent / base
    if not isinstance(entries.get("parameters", {}), dict):
        raise InputError("`parameters` must map names to numbers")
    return get_model(base).replace(
        name=path.stem, **{key: entries[key] for key in _SETTABLE if key in entries}
    )


def _differences(description: dict[str, Any]) -> dict[str, Any]:
    """The arguments of `replace` that turn a described model's base into it."""
    base = json.loads(get_model(description["base"]).describe())
    for slot, identity in description["code"].items():
        if base["code"].get(slot) != identity:
            raise InputError(
                f"the {slot} function {description['parts'][slot]!r} is not in a model file, or was edited "
                "since; keep it in a .py file and open that with get_model"
            )
    parts = {
        slot: name
        for slot, name in description["parts"].items()
        if (name, description["code"].get(slot)) != (base["parts"].get(slot), base["code"].get(slot))
    }
    options = {option: description[option] for option in OPTIONS if description[option] != base[option]}
    defaults = get_model(description["base"]).replace(**parts).parameters
    values = {key: value for key, value in description["parameters"].items() if value != defaults.get(key)}
    return parts | options | {"parameters": values}


def from_description(text: str) -> Model:
    """The model that `Model.describe` described, if its code can still be found."""
    description = json.loads(text)
    return get_model(description["base"]).replace(name=description["name"], **_differences(description))


def write_toml(model: Model, path: str | PathLike[str], overwrite: bool) -> None:
    import tomli_w

    target = Path(path)
    if target.suffix.lower() != ".toml":
        raise InputError(f"{target}: a saved model's name must end in .toml")
    if target.stem in MODELS:
        raise InputError(f"{target}: {target.stem!r} is a built-in model; choose another name")
    if target.exists() and not overwrite:
        raise InputError(f"{target} already exists; name another file, or pass overwrite=True")
    base = model._base
    if base not in MODELS and Path(base).drive == target.resolve().drive:
        base = Path(os.path.relpath(base, target.resolve().parent)).as_posix()
    text = tomli_w.dumps({"base": base, **_differences(json.loads(model.describe()))})
    target.write_text(text, encoding="utf-8")
