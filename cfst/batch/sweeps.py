"""A sweep: a base specimen, the quantities that vary, and how their values are combined."""

import hashlib
import json
import math
from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral
from typing import Any

import numpy as np

from cfst.batch.distributions import Levels, Uniform, Variation, parse_variation
from cfst.batch.ratios import RATIOS, USUAL_RATIOS, target, worked_out
from cfst.batch.sampling import SAMPLERS, unit_points
from cfst_common.arrays import AnyArray, is_missing
from cfst_common.errors import InputError, unknown_name
from cfst_fibre.columns import constant
from cfst_fibre.fields import DEFAULTS, END_FIELDS, FIELDS, FLAG, NUMBER_FIELDS
from cfst_fibre.geometry.shapes import SHAPES
from cfst_fibre.specimens.batch import POLYGONS, Batch
from cfst_fibre.specimens.member import Member, check_number, defaults_of
from cfst_fibre.specimens.paths import as_text, turning_points
from cfst_fibre.specimens.specimen import Specimen

SAMPLINGS = ("grid", *SAMPLERS)
MOST_CASES = 1_000_000_000
_REQUIRED = ("shape", "D", "t", "fy")
# Fields that hold text, but for which one number is a value too: a push, or a spring's stiffness.
_TEXT_OR_NUMBER = ("drifts", *END_FIELDS)
# Fields of the base specimen that would overrule, or clash with, a field that varies.
_DISPLACED = {"ends": END_FIELDS[1:], "N_held": ("axial_ratio",), "axial_ratio": ("N_held",)}


class Sweep:
    """A Source of cases. Everything that can be checked without solving is checked on creation."""

    def __init__(self, specimen: Any, vary: Any, sampling: Any, samples: Any, seed: Any) -> None:
        base = _base_fields(specimen)
        if not isinstance(vary, Mapping) or not vary:
            raise InputError("`vary` must name at least one quantity, such as L = [1000, 2000, 3000]")
        # A Column gives every case its section, so that only its length, ends and loading can vary.
        drawn = isinstance(specimen, Member) and not isinstance(specimen, Specimen)
        self._polygon: Any = specimen if drawn else None
        if drawn:
            _check_member_fields(vary)
        self._variations = {name: _variation(name, given, base) for name, given in vary.items()}
        varied = {field for name in vary for field in (target(name), *_DISPLACED.get(name, ()))}
        self._fixed = {name: value for name, value in base.items() if target(name) not in varied}
        _check_complete([*self._fixed, *vary], () if drawn else _REQUIRED)
        self._sampling, self._seed = sampling, _whole("seed", seed, 0, 2**63 - 1)
        self._count = self._checked_count(samples)
        study = {"sampling": sampling, "samples": self._count, "seed": self._seed, "specimen": self._fixed}
        study["vary"] = {name: _described(variation) for name, variation in self._variations.items()}
        if drawn:
            from cfst.batch.sections import describe_section  # this loads shapely

            self._section = describe_section(specimen.section)
            study["section"] = json.loads(self._section)
        self.inputs: list[Any] = []
        self.provenance = {"study": json.dumps(study, default=lambda number: number.item())}

    def __len__(self) -> int:
        return self._count

    def fingerprint(self) -> str:
        return hashlib.sha256(self.provenance["study"].encode()).hexdigest()

    def batches(self, size: int, start: int) -> Iterator[Batch]:
        prefix = self._fixed.get("id") or "case"
        blocks = self._grid(size, start) if self._sampling == "grid" else self._sample(size, start)
        for first, columns in zip(range(start, self._count, size), blocks, strict=True):
            varied = dict(zip(self._variations, columns, strict=True))
            ids = [f"{prefix}-{first + row}" for row in range(1, len(columns[0]) + 1)]
            extra = {name: values for name, values in varied.items() if name in RATIOS}
            if self._polygon is not None:
                extra["section_polygons"] = constant(self._section, len(ids))
            fields = worked_out(self._fixed | varied) | {"id": ids}
            batch = Batch.from_columns(fields, len(ids), extra=extra, typed=False, polygon=self._polygon)
            if "ends" in varied:
                # A batch keeps a stiffness only with each end, but results are plotted against what varied.
                batch = batch.changed(ends=np.where(batch.end_top == batch.end_bottom, batch.end_top, ""))
            yield batch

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
        count = math.prod(len(values) for values in self._levels())
        if samples not in (None, count):  # a stored study gives the count
            raise InputError(f"a grid takes no `samples`; set `sampling` to one of {', '.join(SAMPLERS)}")
        if count > MOST_CASES:
            raise InputError(
                f"the grid has {count:,} cases, and the limit is {MOST_CASES:,}; sample it instead"
            )
        return count


def _whole(name: str, value: Any, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(f"{name} = {value!r} must be a whole number from {low} to {high:,}")
    return int(value)


def _base_fields(specimen: Any) -> dict[str, Any]:
    if isinstance(specimen, Member):
        given = dict(specimen._columns().given)
        # What follows from other fields is left out, so that it follows them as they vary.
        implied = dict.fromkeys(END_FIELDS[1:], bool(specimen.ends))
        if isinstance(specimen, Specimen):
            shape = SHAPES[specimen.shape]
            implied |= {"B": not shape.has_width, "sides": shape.sides != "given"}
        else:
            given["shape"] = POLYGONS
        return {name: value for name, value in given.items() if not implied.get(name)}
    if not isinstance(specimen, Mapping):
        raise InputError(
            f"a sweep's specimen must be a Specimen, a Column or a mapping of fields, not {specimen!r}"
        )
    for name in specimen:
        _check_name("specimen field", name)
    return {name: _value(name, value) for name, value in specimen.items() if not is_missing(value)}


def _check_name(kind: str, name: Any, barred: str = "") -> None:
    if name == barred or (name not in FIELDS and name not in RATIOS):
        raise unknown_name(kind, name, [known for known in (*FIELDS, *USUAL_RATIOS) if known != barred])


def _check_member_fields(names: Iterable[Any]) -> None:
    """Refuse to vary a tube's field, or a ratio of one, in a Column."""
    for name in names:
        for field in RATIOS.get(name, (name,)):
            if field in FIELDS and field not in defaults_of(Member):
                raise InputError(
                    f"vary {name}: a Column has no {field}, since its section is drawn as polygons. Vary its "
                    "length, ends or loading, or give cfst.run a Column for each section"
                )


def _value(name: str, value: Any) -> Any:
    """One value of a field or ratio, checked, as a plain number, flag or text."""
    value = value.item() if isinstance(value, np.generic) else value
    if name == "drifts":
        points = turning_points(name, value)
        return value if isinstance(value, str) else as_text(points)
    if _is_number(name) or (name in END_FIELDS and isinstance(value, int | float)):
        check_number(name, value)
        return float(value)
    if not isinstance(value, str | int | float):
        raise InputError(f"{name} = {value!r} must be a single value; lists belong under `vary`")
    if FIELDS[name].unit == FLAG and value not in (True, False):
        raise InputError(f"{name} = {value!r} must be true or false")
    return value


def _is_number(name: str) -> bool:
    return name in NUMBER_FIELDS or name in RATIOS


def _variation(name: str, given: Any, base: Mapping[str, Any]) -> Variation:
    _check_name("quantity to vary", name, barred="id")
    try:
        if isinstance(given, Mapping):
            if not _is_number(name) and name not in _TEXT_OR_NUMBER:
                raise InputError("it is not a number, so give a list of values")
            return parse_variation(given, _nominal(name, base))
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise InputError(f"{given!r} must be a list of values, a range or a distribution")
        if not (values := [_value(name, value) for value in given]):
            raise InputError("the list of values is empty")
        return Levels(np.array(values, dtype=float if _is_number(name) else object))
    except InputError as error:
        raise InputError(f"vary {name}: {error}") from error


def _nominal(name: str, base: Mapping[str, Any]) -> float | None:
    """The base specimen's value of a field or ratio, if it has one."""
    known = DEFAULTS | {"fc": math.nan} | worked_out(base) | dict(base)
    try:
        top, _, bottom = name.partition("/")
        value = float(known[name]) if name in known else float(known[top]) / float(known[bottom])
    except (ValueError, ZeroDivisionError):
        return None
    return value if math.isfinite(value) else None


def _check_complete(names: list[str], required: Iterable[str]) -> None:
    setters: dict[str, str] = {}
    for name in names:
        if (other := setters.setdefault(target(name), name)) != name:
            raise InputError(f"{other} and {name} both set {target(name)}; give only one")
    missing = [name for name in required if name not in setters]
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
