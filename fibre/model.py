"""A model: one law for the steel, one for the concrete, the rules they draw on, and a few options."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from math import isfinite
from os import PathLike
from typing import TYPE_CHECKING, Any

from fibre.member import check_number
from materials.errors import InputError, unknown_name
from materials.part import FAMILIES, Part
from materials.registry import LAW_SLOTS, PARTS

if TYPE_CHECKING:
    from fibre.scatter import Scatter

# (default, lowest, highest) of the parameters that every model has.
_COMMON_PARAMETERS = {
    "fy_factor": (1.0, 0.5, 2.0),
    "fc_factor": (1.0, 0.3, 3.0),
    "bow_factor": (1.0, 0.0, 20.0),
}
OPTIONS = ("unloading", "local_buckling", "residual_stress")


@dataclass(frozen=True, repr=False)
class Model:
    """Get one from `get_model`, and change it with `replace`."""

    name: str
    _parts: Mapping[str, Part]
    unloading: bool = False
    local_buckling: bool = False
    residual_stress: float = 0.0
    _values: Mapping[str, float] = field(default_factory=dict)
    _base: str = ""  # the built-in name or file that this model was derived from
    _weak_axis_governs: bool = False  # over an eccentricity about the strong axis, if it is weaker
    _scatter: "Scatter | None" = None

    @property
    def parts(self) -> dict[str, str]:
        """The name of each law and rule in use."""
        return {slot: part.name for slot, part in self._parts_in_use().items()}

    @property
    def parameters(self) -> dict[str, float]:
        """The current value of every parameter that can be set or fitted."""
        return {name: self._values.get(name, default) for name, (default, _, _) in self._declared().items()}

    @property
    def bounds(self) -> dict[str, tuple[float, float]]:
        """The range of each built-in parameter."""
        return {name: (low, high) for name, (_, low, high) in self._declared().items() if isfinite(high)}

    def unchecked(self, families: Iterable[str] = FAMILIES) -> dict[str, str]:
        """How far each part was checked, for those with a formula that no source has confirmed."""
        asked, parts = set(families), self._parts_in_use().items()
        return {f"{slot} {part.name}": part.checked for slot, part in parts if asked & set(part.unchecked)}

    def replace(
        self,
        *,
        name: str | None = None,
        steel: Any = None,
        concrete: Any = None,
        pressure: Any = None,
        beta_c: Any = None,
        size_factor: Any = None,
        bow: Any = None,
        unloading: bool | None = None,
        local_buckling: bool | None = None,
        residual_stress: float | None = None,
        parameters: Mapping[str, float] | None = None,
    ) -> "Model":
        """A copy with some parts, options or parameters changed.

        steel, concrete: a name, f(strain, specimen) giving MPa, or (strains, stresses).
        pressure, beta_c, size_factor, bow: a name, or f(specimen) giving one number.
        A function's keyword arguments with numeric defaults become parameters.
        """
        slots = dict(zip(PARTS, (steel, concrete, pressure, beta_c, size_factor, bow), strict=True))
        parts = {slot: _part(slot, given) for slot, given in slots.items() if given is not None}
        options: dict[str, Any] = {
            option: value
            for option, value in zip(OPTIONS, (unloading, local_buckling, residual_stress), strict=True)
            if value is not None and value != getattr(self, option)
        }
        if not (parts or options or parameters):
            return self if name is None else replace(self, name=name)
        changes = [f"{slot}={part.name}" for slot, part in parts.items()]
        changes += [f"{option}={value}" for option, value in options.items()]
        changes += [f"{key}={_shown(value)}" for key, value in (parameters or {}).items()]
        # An interval measured for one model says nothing about a changed one.
        model = replace(
            self,
            name=name or f"{self.name}({', '.join(changes)})",
            _parts={**self._parts, **parts},
            _scatter=None,
            **options,
        )
        model._check(parts, parameters or {})
        values = {key: value for key, value in self._values.items() if key in model._declared()}
        return replace(
            model, _values=values | {key: float(value) for key, value in (parameters or {}).items()}
        )

    def describe(self) -> str:
        """JSON of everything that affects results; users' functions appear by name and hash."""
        parts = self._parts_in_use()
        return json.dumps(
            {
                "name": self.name,
                "base": self._base,
                "parts": self.parts,
                "code": {slot: part.identity for slot, part in parts.items() if part.identity},
                **{option: getattr(self, option) for option in OPTIONS},
                "parameters": self.parameters,
            }
        )

    def save(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write a .toml file that `get_model` and `--model` open."""
        from fibre.model_files import write_toml

        write_toml(self, path, overwrite)

    def __repr__(self) -> str:
        parts = ", ".join(f"{slot}={name}" for slot, name in self.parts.items())
        return f"<Model {self.name}: {parts}>"

    def _parts_in_use(self) -> dict[str, Part]:
        used = {*LAW_SLOTS, "bow", *self._parts["concrete"].uses}
        return {slot: self._parts[slot] for slot in PARTS if slot in used}

    def _depends_on_loading(self) -> bool:
        """Whether a law may read the length or the eccentricity."""
        return any(part.reads_loading for part in self._parts_in_use().values())

    def _declared(self) -> dict[str, tuple[float, float, float]]:
        declared = dict(_COMMON_PARAMETERS)
        for part in self._parts_in_use().values():
            declared.update(part.parameters)
        return declared

    def _check(self, new_parts: Mapping[str, Part], values: Mapping[str, float]) -> None:
        in_use = self._parts_in_use()
        for slot in new_parts.keys() - in_use.keys():
            raise InputError(
                f"the concrete law {in_use['concrete'].name!r} takes no {slot} rule, so it would have no "
                "effect; start from a model with Mander's concrete (zhou, liang)"
            )
        seen = dict(_COMMON_PARAMETERS)
        for part in in_use.values():
            for key, declaration in part.parameters.items():
                if seen.setdefault(key, declaration) != declaration:
                    raise InputError(f"two parts of the model have a parameter {key!r}; rename yours")
        for key, value in values.items():
            if key not in seen:
                raise unknown_name("parameter", key, seen)
            check_number(key, value)
            _, low, high = seen[key]
            if not low <= value <= high:
                raise InputError(f"{key} = {value:g} must lie between {low:g} and {high:g}")
        check_number("residual_stress", self.residual_stress)
        if not 0 <= self.residual_stress <= 0.75:
            raise InputError(f"residual_stress = {self.residual_stress:g} must be a share of fy, 0 to 0.75")
        for option in ("unloading", "local_buckling"):
            if getattr(self, option) not in (True, False):
                raise InputError(f"{option} = {getattr(self, option)!r} must be true or false")


def _shown(value: Any) -> str:
    return f"{value:.4g}" if isinstance(value, float) else str(value)


def _part(slot: str, given: Any) -> Part:
    if isinstance(given, Part):
        return given
    if isinstance(given, str):
        if given.lower().endswith((".py", ".toml")):
            raise InputError(f"{given} is a model file: name it as the model, as in --model {given}")
        if given not in PARTS[slot]:
            raise unknown_name(f"{slot} {'law' if slot in LAW_SLOTS else 'rule'}", given, PARTS[slot])
        return PARTS[slot][given]
    from materials.user import user_part

    return user_part(slot, given)
