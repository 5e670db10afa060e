"""Opening users' model files: Python for new laws, TOML for a mix of parts and fitted parameters."""

import json
import os
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from cfst_common.errors import CfstError, InputError, unknown_name
from cfst_common.toml import parse_toml
from cfst_fibre.models import law_files
from cfst_fibre.models.catalogue import DEFAULT, MODELS
from cfst_fibre.models.model import BUILT_IN, OPTIONS, SETTABLE, Model
from cfst_materials.registry import LAW_SLOTS, PARTS
from cfst_materials.user import fingerprint

BUILT_IN.update(MODELS)

_SUFFIXES = (".toml", ".py")
_LONGEST_CHAIN = 32


def open_model(name: Any, named_in: tuple[Path, ...] = (), trust: bool = True) -> Model:
    """The model of that name or file.

    `named_in` holds the files that led here, such as a study or the models that have this one as a base.
    Without `trust`, a Python file is run only if this user has run the very same text before.
    """
    if isinstance(name, Model):
        return name
    if not isinstance(name, str | os.PathLike | None):
        hint = "; give its `.model`" if isinstance(getattr(name, "model", None), Model) else ""
        raise InputError(f"a model is a name, a file or a Model, not a {type(name).__name__}{hint}")
    name = DEFAULT if name is None else os.fspath(name)
    if name in MODELS:
        return MODELS[name]
    if name.lower().endswith(_SUFFIXES):
        return _read(name, named_in, trust)
    for suffix in _SUFFIXES:
        if os.path.isfile(name + suffix):
            return _read(name + suffix, named_in, trust)
    for slot in LAW_SLOTS:
        if name in PARTS[slot]:
            raise InputError(f"{name!r} is a {slot} law, not a model: give --{slot}, or replace({slot}=...)")
    raise unknown_name("model", name, MODELS)


def from_description(text: str, trust: bool = False) -> Model:
    """The model that `Model.describe` described, if its laws can be found and still give the same."""
    described = json.loads(text)
    base = open_model(described["base"], trust=trust)
    code = described["code"]
    own = base._own_parts()
    parts = {
        slot: name
        for slot, name in described["parts"].items()
        if slot not in code and (slot in own or name != base._parts[slot].name)
    }
    model = base.replace(**parts, **{option: described.get(option, False) for option in OPTIONS})
    values = {key: value for key, value in described["parameters"].items() if key in model.parameters}
    model = model.replace(parameters={k: v for k, v in values.items() if v != model.parameters[k]})
    now = model._fingerprints()
    for slot, then in code.items():
        # A hash of bytecode, from release 1.0.0, says nothing about values; only the name can be compared.
        comparable = len(then) == fingerprint.LENGTH
        name = described["parts"][slot]
        if slot not in now or (now[slot] != then if comparable else model.parts[slot] != name):
            raise InputError(
                f"the {slot} function {name!r} is not in a model file, or was edited "
                "since; keep it in a .py file and open that with get_model"
            )
    return model._with_intervals(described.get("intervals")).replace(name=described["name"])


def _read(name: str, named_in: tuple[Path, ...], trust: bool) -> Model:
    path = Path(os.path.realpath(name))
    if path in named_in or len(named_in) > _LONGEST_CHAIN:
        raise InputError(f"{name}: the model is its own base, or has over {_LONGEST_CHAIN} bases in a row")
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"{name}: cannot read the model file: {error.strerror}") from error
    try:
        model = (_from_python if path.suffix.lower() == ".py" else _from_toml)(path, source, named_in, trust)
    except CfstError as error:
        raise type(error)(f"{name}: {error}") from error
    return replace(model, _files=(*model._files, str(path)))


def _from_toml(path: Path, source: bytes, named_in: tuple[Path, ...], trust: bool) -> Model:
    entries, known = parse_toml(source), ("base", *SETTABLE, "intervals")
    for key in entries.keys() - known:
        raise unknown_name("key", key, known)
    return _derived(path, entries, named_in, trust)._with_intervals(entries.get("intervals"))


def _from_python(path: Path, source: bytes, named_in: tuple[Path, ...], trust: bool) -> Model:
    if not trust:
        law_files.check_run_before(path, source)
    if named_in and named_in[0].suffix.lower() != ".py":
        print(f"cfst: {named_in[0].name} runs the Python file {path}", file=sys.stderr)
    names = law_files.run(path, source)
    if "model" in names:
        model = names["model"]
        if not isinstance(model, Model):
            raise InputError("`model` must be a Model, such as cfst.get_model('liang').replace(...)")
    elif any(key in names for key in SETTABLE):
        model = _derived(path, names, named_in, trust)
    else:
        raise InputError(f"it must define `model`, or one of {', '.join(SETTABLE)}")
    law_files.remember(path, source)
    return replace(model, name=path.stem, _base=str(path), _reopen_base=partial(open_model, str(path)))


def _derived(path: Path, entries: dict[str, Any], named_in: tuple[Path, ...], trust: bool) -> Model:
    base = entries.get("base")
    if isinstance(base, str) and base.lower().endswith(_SUFFIXES):
        base = path.parent / base
    if not isinstance(entries.get("parameters", {}), dict):
        raise InputError("`parameters` must map names to numbers")
    changes = {key: entries[key] for key in SETTABLE if key in entries}
    return open_model(base, (*named_in, path), trust).replace(name=path.stem, **changes)
