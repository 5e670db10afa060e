"""How one quantity varies in a sweep: a list of levels, a range, or a distribution."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.errors import InputError, unknown_name
from cfst_fibre.specimens.member import check_number, check_positive

_KEYS = {
    "uniform": ("from", "to", "steps", "log"),
    "normal": ("mean", "sd", "cov"),
    "lognormal": ("mean", "sd", "cov"),
}
_MOST_STEPS = 10_000_000


@dataclass(frozen=True)
class Levels:
    """Given values: a grid takes each in turn, and a sample draws them with equal chance."""

    values: AnyArray

    def quantile(self, p: Array) -> AnyArray:
        return self.values[(p * len(self.values)).astype(np.int64)]


@dataclass(frozen=True)
class Uniform:
    low: float
    high: float
    log: bool

    def quantile(self, p: Array) -> Array:
        return self.low * (self.high / self.low) ** p if self.log else self.low + (self.high - self.low) * p


@dataclass(frozen=True)
class Normal:
    """Normal, or lognormal, with this mean and standard deviation of the quantity itself."""

    mean: float
    sd: float
    log: bool

    def quantile(self, p: Array) -> Array:
        from scipy.special import ndtri

        if not self.log:
            return self.mean + self.sd * ndtri(p)
        variance = math.log1p((self.sd / self.mean) ** 2)
        return self.mean * np.exp(math.sqrt(variance) * ndtri(p) - variance / 2)


Variation = Levels | Uniform | Normal


def parse_variation(given: Mapping[str, Any], nominal: float | None) -> Variation:
    """A range or a distribution. `nominal`, the base specimen's value, is the mean unless one is given."""
    kind = given.get("distribution", "uniform")
    if not isinstance(kind, str) or kind not in _KEYS:
        raise unknown_name("distribution", kind, _KEYS)
    for key in given:
        if key not in ("distribution", *_KEYS[kind]):
            if "distribution" not in given and key in _KEYS["normal"]:
                raise InputError(f'{key} needs distribution = "normal" or "lognormal"')
            raise unknown_name("key", key, ("distribution", *_KEYS[kind]))
    return _range(given) if kind == "uniform" else _normal(given, nominal, log=kind == "lognormal")


def _range(given: Mapping[str, Any]) -> Levels | Uniform:
    log = given.get("log", False)
    if not isinstance(log, bool):
        raise InputError(f"log = {log!r} must be true or false")
    for key in ("from", "to"):
        (check_positive if log else check_number)(f"`{key}`", given.get(key))
    low, high = float(given["from"]), float(given["to"])
    if "steps" not in given:
        return Uniform(low, high, log)
    steps = given["steps"]
    if not isinstance(steps, Integral) or not 2 <= int(steps) <= _MOST_STEPS:
        raise InputError(f"steps = {steps!r} must be a whole number of values, from 2 to {_MOST_STEPS:,}")
    return Levels((np.geomspace if log else np.linspace)(low, high, int(steps)))


def _normal(given: Mapping[str, Any], nominal: Any, *, log: bool) -> Normal:
    mean = given.get("mean", nominal)
    if mean is None:
        raise InputError("give a mean, since the specimen has no value to scatter around")
    (check_positive if log else check_number)("mean", mean)
    if ("sd" in given) == ("cov" in given):
        raise InputError("give either sd or cov")
    if "sd" in given:
        check_positive("sd", given["sd"])
        return Normal(float(mean), float(given["sd"]), log)
    check_positive("cov", given["cov"])
    if given["cov"] > 1:
        raise InputError(f"cov = {given['cov']:g} must be a ratio up to 1, not a percentage; or give sd")
    if not mean:
        raise InputError("cov gives no scatter around a mean of zero; give sd")
    return Normal(float(mean), abs(mean) * float(given["cov"]), log)
