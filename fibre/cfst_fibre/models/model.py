"""A model: one law for the steel, one for the concrete, the rules they draw on, and a few options."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import isfinite
from os import PathLike
from pathlib import Path
from typing import Any

from cfst_common.errors import CfstError, InputError, unknown_name
from cfst_common.sheet import Sheet
from cfst_common.text import for_console, number
from cfst_fibre.models import law_files, saving
from cfst_fibre.models.probes import as_laws_see, probe_specimens
from cfst_fibre.models.scatter import Intervals
from cfst_fibre.specimens.member import check_number
from cfst_fibre.specimens.specimen import Specimen
from cfst_materials.part import FAMILIES, Part
from cfst_materials.registry import LAW_SLOTS, PARTS
from cfst_materials.user.fingerprint import fingerprint
from cfst_materials.user.parts import user_part
from cfst_materials.user.source import module_text

# (default, lowest, highest) of the parameters that every model has.
_COMMON_PARAMETERS = {
    "fy_factor": (1.0, 0.5, 2.0),
    "fc_factor": (1.0, 0.3, 3.0),
    "bow_factor": (1.0, 0.0, 20.0),
}
OPTIONS = ("unloading", "local_buckling", "residual_stress", "cold_formed_corners")
SETTABLE = (*PARTS, *OPTIONS, "parameters")

# The catalogue's models, entered when it is opened. A saved model is written as its changes from one.
BUILT_IN: dict[str, "Model"] = {}


@dataclass(frozen=True, repr=False)
class Model:
    """Get one from `get_model`, and change it with `replace`."""

    name: str
    _parts: Mapping[str, Part]
    unloading: bool = False
    local_buckling: bool = False
    residual_stress: float = 0.0
    cold_formed_corners: bool = field(default=False, kw_only=True)
    _values: Mapping[str, float] = field(default_factory=dict)
    _base: str = ""  # the built-in name or file that this model was derived from
    _scatter: Intervals | None = None
    _anchored: bool = False  # so that its intervals are its own, and are saved with it
    _files: tuple[str, ...] = ()  # every model file that was read to make it
    _reopen_base: Callable[[], "Model"] | None = field(default=None, compare=False)  # if that is a file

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
        asked, concrete = set(families), self._parts["concrete"]
        return {
            f"{slot} {part.name}": part.checked
            for slot, part in self._parts_in_use().items()
            if asked.intersection(part.unchecked, concrete.uses_for if slot in concrete.uses else FAMILIES)
        }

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
        cold_formed_corners: bool | None = None,
        parameters: Mapping[str, float] | None = None,
    ) -> "Model":
        """A copy with some parts, options or parameters changed.

        Args:
            name: The copy's name; by default it lists the changes.
            steel, concrete: A built-in name, f(strain, specimen) giving MPa, or (strains, stresses). A
                function's keyword arguments with numeric defaults become parameters.
            pressure, beta_c, size_factor, bow: A built-in name, or f(specimen) giving one number. The
                pressure is in MPa and the bow in mm.
            unloading: Whether a fibre whose strain reverses unloads elastically.
            local_buckling: Whether a slender wall buckles.
            residual_stress: The steel's residual stress, as a share of fy.
            cold_formed_corners: Whether the corners of a cold-formed rectangular tube yield at Karren's
                higher stress.
            parameters: New values, by name.

        Returns:
            The copy. It has no intervals, since those were measured for the unchanged model.

        Examples:
            >>> cfst.get_model("liang").replace(steel="han", parameters={"k1": 3.0}).name
            'liang(steel=han, k1=3)'
        """
        slots = dict(zip(PARTS, (steel, concrete, pressure, beta_c, size_factor, bow), strict=True))
        parts = {slot: _part(slot, given) for slot, given in slots.items() if given is not None}
        stated = (unloading, local_buckling, residual_stress, cold_formed_corners)
        options: dict[str, Any] = {
            option: value
            for option, value in zip(OPTIONS, stated, strict=True)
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
            _anchored=False,
            **options,
        )
        model._check(parts, parameters or {})
        values = {key: value for key, value in self._values.items() if key in model._declared()}
        return replace(
            model, _values=values | {key: float(value) for key, value in (parameters or {}).items()}
        )

    def describe(self) -> str:
        """JSON of everything that affects results.

        A law or rule of your own appears by name, with a hash of the values that it gives now.
        """
        described = {
            "name": self.name,
            "base": self._base,
            "parts": self.parts,
            "code": self._fingerprints(),
            **{option: getattr(self, option) for option in OPTIONS},
            "parameters": self.parameters,
        }
        return json.dumps(described | self._own_intervals())

    def save(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write a .toml file that `get_model` and `--model` open.

        Functions from a notebook or script are written beside it, as NAME_laws.py.

        Args:
            path: The file to write, ending in .toml.
            overwrite: Whether files of these names may be replaced.
        """
        target = Path(path)
        if target.suffix.lower() != ".toml":
            raise InputError(f"{target}: a saved model's name must end in .toml")
        if target.stem in BUILT_IN:
            raise InputError(f"{target}: {target.stem!r} is a built-in model; choose another name")
        base = self._reopen_base() if self._reopen_base else BUILT_IN[self._base]
        parts = self._parts_unlike(base)
        named = {"base": saving.path_from(target, self._base) if self._reopen_base else self._base} | parts
        files = {}
        if any(callable(given) for given in parts.values()):
            laws = target.with_name(f"{target.stem}_laws.py")
            while str(laws.resolve()) in self._files:  # It must not replace its own base.
                laws = laws.with_stem(f"{laws.stem}_more")
            files[laws] = self._as_python(laws, named, base)
            named = {"base": laws.name}
        defaults = base.replace(**parts).parameters
        options = {key: getattr(self, key) for key in OPTIONS if getattr(self, key) != getattr(base, key)}
        values = {key: value for key, value in self.parameters.items() if value != defaults[key]}
        files[target] = saving.as_toml(named | options | {"parameters": values} | self._own_intervals())
        saving.write_all(files, overwrite)

    def __repr__(self) -> str:
        parts = ", ".join(f"{slot}={name}" for slot, name in self.parts.items())
        return for_console(f"<Model {self.name}: {parts}>")

    def _repr_html_(self) -> str:
        options = {option: str(getattr(self, option)) for option in OPTIONS if getattr(self, option)}
        values = {name: number(value) for name, value in self.parameters.items()}
        notes = [f"{part}: {checked}" for part, checked in self.unchecked().items()]
        return Sheet.of_pairs(f"Model {self.name}", self.parts | options | values, notes).html()

    def _parts_in_use(self) -> dict[str, Part]:
        used = {*LAW_SLOTS, "bow", *self._parts["concrete"].uses}
        return {slot: self._parts[slot] for slot in PARTS if slot in used}

    def _own_parts(self) -> dict[str, Part]:
        return {slot: part for slot, part in self._parts_in_use().items() if part.given is not None}

    def _fingerprints(self, specimens: Sequence[Specimen] = ()) -> dict[str, str]:
        """A hash for each of the user's parts, from the probe specimens and any others."""
        return {
            slot: fingerprint(slot, part, self.parameters, (*probe_specimens(), *specimens))
            for slot, part in self._own_parts().items()
        }

    def _parts_unlike(self, base: "Model") -> dict[str, Any]:
        """The arguments of `replace` that give the base this model's laws and rules."""

        def same(slot: str, mine: Part, its: Part) -> bool:
            if mine.given is None or its.given is None:
                return mine.given is its.given and mine.name == its.name
            return its.parameters.keys() == mine.parameters.keys() and (
                fingerprint(slot, its, self.parameters, probe_specimens()) == self._fingerprints()[slot]
            )

        return {
            slot: part.given or part.name
            for slot, part in self._parts_in_use().items()
            if not same(slot, part, base._parts[slot])
        }

    def _as_python(self, path: Path, named: dict[str, Any], base: "Model") -> str:
        """The text of a law file with these entries, tried out before anything is written."""
        try:
            text = module_text(named)
            names = law_files.run(path, text.encode())
            for key in names.keys() & {"model", *SETTABLE} - named.keys():
                raise InputError(f"it uses the name {key!r}, which means something else in a model file")
            if self._parts_unlike(base.replace(**{slot: names[slot] for slot in PARTS if slot in named})):
                raise InputError("its text alone gives other values")
        except CfstError as error:
            raise saving.not_in_a_file(named, str(error), path) from None
        return text

    def _own_intervals(self) -> dict[str, Any]:
        """The entry for intervals that came from anchoring, by family and member type; or no entry."""
        if self._scatter is None or not self._anchored:
            return {}
        nested: dict[str, dict[str, list[float]]] = {}
        for (family, member_type), ratios in self._scatter.ratios.items():
            nested.setdefault(family, {})[member_type] = list(ratios)
        return {"intervals": nested}

    def _with_intervals(self, nested: Any) -> "Model":
        if nested is None:
            return self
        return replace(self, _scatter=Intervals(saving.checked_ratios(nested)), _anchored=True)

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
        unused = [slot for slot in new_parts if slot not in in_use]
        if unused:
            raise InputError(
                f"the concrete law {in_use['concrete'].name!r} takes no {unused[0]} rule, so it would "
                "have no effect; start from a model with Mander's concrete (zhou, liang)"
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
        for option in ("unloading", "local_buckling", "cold_formed_corners"):
            if getattr(self, option) not in (True, False):
                raise InputError(f"{option} = {getattr(self, option)!r} must be true or false")


def laws_fingerprint(model: Model, specimens: Iterable[object] = ()) -> str:
    """What the user's laws and rules give right now, as a hash; empty if the model has none.

    Pass some of a run's own rows, in case a law reads a column that the probe specimens lack.
    """
    tubes = [each for each in specimens if isinstance(each, Specimen)]
    return " ".join(model._fingerprints([as_laws_see(each) for each in tubes]).values())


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
    return user_part(slot, given)
