"""A sweep: a base specimen, the quantities that vary, and how their values are combined."""

import hashlib
import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, dataclass, fields
from numbers import Integral
from typing import Any

import numpy as np

from cfst.batch.distributions import Levels, Uniform, Variation, parse_variation
from cfst.batch.sampling import SAMPLERS, unit_points
from fibre.member import Rejected, check_number
from fibre.shapes import SHAPES
from fibre.specimen import Specimen
from materials.arrays import AnyArray
from materials.errors import CfstError, InputError, unknown_name
from solvers.solution import FLAG, INPUT_COLUMNS, TEXT, Solution

# ratio: (the field it sets, the field it needs), in the order in which they are worked out.
RATIOS = {
    "B/D": ("B", "D"),
    "D/B": ("B", "D"),
    "D/t": ("t", "D"),
    "r/t": ("r", "t"),
    "Di/D": ("Di", "D"),
    "Di/ti": ("ti", "Di"),
    "L/D": ("L", "D"),
    "e/D": ("e", "D"),
    "e_bottom/e": ("e_bottom", "e"),
    "e_lateral/D": ("e_lateral", "D"),
    "bow/L": ("bow", "L"),
    "fu/fy": ("fu", "fy"),
}
SAMPLINGS = ("grid", *SAMPLERS)
MOST_CASES = 1_000_000_000
_DEFAULTS = {field.name: field.default for field in fields(Specimen) if field.name != "extra"}
_NAMES = (*_DEFAULTS, *RATIOS)


@dataclass(frozen=True)
class SweepChunk:
    """Cases as columns, so that the worker and not the parent pays for making the specimens."""

    start: int
    fixed: dict[str, Any]
    varied: dict[str, AnyArray]

    def __len__(self) -> int:
        return len(next(iter(self.varied.values())))

    def rows(self) -> list[Specimen | Rejected]:
        columns = self._fields()
        fixed = {name: value for name, value in self.fixed.items() if name not in RATIOS}
        prefix = fixed.pop("id", "") or "case"
        rows: list[Specimen | Rejected] = []
        cases = zip(*(column.tolist() for column in columns.values()), strict=True)
        for number, values in enumerate(cases, start=self.start + 1):
            entries: dict[str, Any] = dict(
                zip(columns, values, strict=True), id=f"{prefix}-{number}", **fixed
            )
            try:
                rows.append(Specimen(**entries))
            except CfstError as error:
                rows.append(Rejected(entries["id"], str(error)))
        return rows

    def annotate(self, solution: Solution) -> None:
        """Record the varied ratios, and the inputs of the cases that were no valid specimen."""
        solution.extra.update({name: values for name, values in self.varied.items() if name in RATIOS})
        rejected = solution.cases["status"] == InputError.status
        if not rejected.any():
            return
        for name, values in (self.fixed | self._fields()).items():
            if name in INPUT_COLUMNS and name != "id":
                given = np.broadcast_to(values, len(self))[rejected]
                solution.cases[name][rejected] = given.astype(str) if INPUT_COLUMNS[name] == TEXT else given

    def _fields(self) -> dict[str, AnyArray]:
        """Every specimen field that is not simply fixed."""
        columns = {name: values for name, values in self.varied.items() if name not in RATIOS}
        for name, (target, needed) in RATIOS.items():
            ratio = self.varied.get(name, self.fixed.get(name))
            if ratio is not None:
                known = np.broadcast_to(columns.get(needed, self.fixed.get(needed, 0.0)), len(self))
                # A ratio of zero gives an infinite size, which the specimen then refuses by name.
                with np.errstate(all="ignore"):
                    columns[target] = known * ratio if name.startswith(f"{target}/") else known / ratio
        return columns


class Sweep:
    """A Source of cases. Everything that can be checked without solving is checked on creation."""

    def __init__(self, specimen: Any, vary: Any, sampling: Any, samples: Any, seed: Any) -> None:
        base = _base_fields(specimen)
        if not isinstance(vary, Mapping) or not vary:
            raise InputError("`vary` must name at least one quantity, such as L = [1000, 2000, 3000]")
        self._variations = {name: _variation(name, given, base) for name, given in vary.items()}
        varied = {_target(name) for name in vary}
        self._fixed = {name: value for name, value in base.items() if _target(name) not in varied}
        _check_complete([*self._fixed, *vary])
        self._sampling, self._seed = sampling, _whole("seed", seed, 0, 2**63 - 1)
        self._count = self._checked_count(samples)
        study = {"sampling": sampling, "samples": self._count, "seed": self._seed, "specimen": self._fixed}
        study["vary"] = {name: _described(variation) for name, variation in self._variations.items()}
        self.inputs: list[Any] = []
        self.provenance = {"study": json.dumps(study, default=lambda number: number.item())}

    def __len__(self) -> int:
        return self._count

    def fingerprint(self) -> str:
        return hashlib.sha256(self.provenance["study"].encode()).hexdigest()

    def chunks(self, size: int, start: int) -> Iterator[SweepChunk]:
        blocks = self._grid(size, start) if self._sampling == "grid" else self._sample(size, start)
        for first, columns in zip(range(start, self._count, size), blocks, strict=True):
            yield SweepChunk(first, self._fixed, dict(zip(self._variations, columns, strict=True)))

    def _grid(self, size: int, start: int) -> Iterator[list[AnyArray]]:
        levels = self._levels()
        for first in range(start, self._count, size):
            cases = np.arange(first, min(first + size, self._count))
            indices = np.unravel_index(cases, [len(values) for values in levels])
            yield [values[index] for values, index in zip(levels, indices, strict=True)]

    def _sample(self, size: int, start: int) -> Iterator[list[AnyArray]]:
        variations = list(self._variations.values())
        for points in unit_points(self._sampling, self._seed, self._count, len(variations), size, start):
            yield [variation.quantile(p) for variation, p in zip(variations, points.T, strict=True)]

    def _levels(self) -> list[AnyArray]:
        levels = []
        for name, variation in self._variations.items():
            if not isinstance(variation, Levels):
                raise InputError(
                    f"vary {name}: a grid needs a list of values, or a range with `steps`. "
                    f"To draw at random, set `samples`, and `sampling` to one of {', '.join(SAMPLERS)}"
                )
            levels.append(variation.values)
        return levels

    def _checked_count(self, samples: Any) -> int:
        if self._sampling not in SAMPLINGS:
            raise unknown_name("sampling", self._sampling, SAMPLINGS)
        if self._sampling != "grid":
            if samples is None:
                raise InputError(f"{self._sampling} sampling needs `samples`, the number of cases")
            return _whole("samples", samples, 1, MOST_CASES)
        if samples is not None:
            raise InputError(f"a grid takes no `samples`; set `sampling` to one of {', '.join(SAMPLERS)}")
        count = math.prod(len(values) for values in self._levels())
        if count > MOST_CASES:
            raise InputError(
                f"the grid has {count:,} cases, and the limit is {MOST_CASES:,}; sample it instead"
            )
        return count


def _target(name: str) -> str:
    return RATIOS[name][0] if name in RATIOS else name


def _is_numeric(name: str) -> bool:
    return INPUT_COLUMNS.get(name) not in (TEXT, FLAG)


def _whole(name: str, value: Any, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(f"{name} = {value!r} must be a whole number from {low} to {high:,}")
    return int(value)


def _base_fields(specimen: Any) -> dict[str, Any]:
    if isinstance(specimen, Specimen):
        base = {
            name: value
            for name, default in _DEFAULTS.items()
            if (value := getattr(specimen, name)) != default
        }
        if not SHAPES[specimen.shape].has_width:
            del base["B"]
    elif isinstance(specimen, Mapping):
        base = {name: value for name, value in specimen.items() if value is not None}
    else:
        raise InputError(
            f"a sweep's specimen must be a Specimen or a mapping of its fields, not {specimen!r}"
        )
    for name, value in base.items():
        if name not in _NAMES:
            raise unknown_name("specimen field", name, _NAMES)
        if _is_numeric(name):
            check_number(name, value)
            base[name] = float(value)
        elif not isinstance(value, str | int | float | np.generic):
            raise InputError(f"{name} = {value!r} must be a single value; lists belong under `vary`")
    return base


def _variation(name: str, given: Any, base: Mapping[str, Any]) -> Variation:
    if name not in _NAMES or name == "id":
        raise unknown_name("quantity to vary", name, [known for known in _NAMES if known != "id"])
    try:
        return parse_variation(given, _nominal(name, base), numeric=_is_numeric(name))
    except InputError as error:
        raise InputError(f"vary {name}: {error}") from error


def _nominal(name: str, base: Mapping[str, Any]) -> Any:
    """The base specimen's value of a field or ratio, if it has one."""
    if name in base:
        return base[name]
    if name in RATIOS:
        top, bottom = (base.get(part) for part in name.split("/"))
        return top / bottom if top is not None and bottom else None
    for ratio, (target, needed) in RATIOS.items():
        if target == name and ratio in base:
            known = _nominal(needed, base)
            if known is None or ratio.startswith(f"{name}/"):
                return known and known * base[ratio]
            return known / base[ratio] if base[ratio] else None
    default = _DEFAULTS[name]
    return default if isinstance(default, float) and name not in ("B", "fc") else None


def _check_complete(names: list[str]) -> None:
    setters: dict[str, str] = {}
    for name in names:
        if (other := setters.setdefault(_target(name), name)) != name:
            raise InputError(f"{other} and {name} both set {_target(name)}; give only one")
    missing = [name for name, default in _DEFAULTS.items() if default is MISSING and name not in setters]
    if missing:
        raise InputError(f"the sweep needs {', '.join(missing)}, either in `specimen` or in `vary`")
    for name in names:
        if name in RATIOS and RATIOS[name][1] not in setters:
            raise InputError(f"{name} needs {RATIOS[name][1]}, either in `specimen` or in `vary`")


def _described(variation: Variation) -> Any:
    """The variation as a study would give it, with nothing left to defaults."""
    if isinstance(variation, Levels):
        return variation.values.tolist()
    if isinstance(variation, Uniform):
        return {"from": variation.low, "to": variation.high, "log": variation.log}
    return {
        "distribution": "lognormal" if variation.log else "normal",
        "mean": variation.mean,
        "sd": variation.sd,
    }
