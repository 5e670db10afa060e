"""How finely and how far to solve.

Each setting is stated here alone. Flags, docstrings and the manual's table are made from these fields, and
`cfst --help` reads them, so nothing heavy may be imported at the top.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from numbers import Integral
from typing import Any, NamedTuple, Self

from cfst_common.errors import InputError, unknown_name
from cfst_fibre.specimens.paths import turning_points

SOLVERS = ("auto", "stub", "sine", "member")


class Setting(NamedTuple):
    """What a setting means, and what it may be."""

    kind: type  # tuple is a path of turning points, none of which may pass ±`most`
    meaning: str  # the flag's help
    detail: str = ""  # what the docstrings and the manual add
    choices: tuple[str, ...] = ()
    least: float = 0
    most: float = 0
    hint: str = ""  # said of a value that is out of range
    least_from: str = ""  # the earlier setting whose value takes the place of `least`


def _setting(default: Any, about: Setting) -> Any:
    return field(default=default, metadata={"about": about})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Options that every solver shares. Results files list them in this order, so add a new one last."""

    solver: str = _setting(
        "auto", Setting(str, f"{', '.join(SOLVERS[:-1])} or {SOLVERS[-1]}.", choices=SOLVERS)
    )
    points: int = _setting(
        200,
        Setting(
            int,
            "Points on each curve.",
            "The peak is solved for, so it does not depend on this.",
            least=3,
            most=100_000,
        ),
    )
    mesh: int = _setting(40, Setting(int, "Strips across the core.", least=4, most=400))
    stations: int = _setting(
        17,
        Setting(
            int,
            "Sections along a member.",
            "The ends are included, and an even count is raised by one. Restrained ends halve the spacing.",
            least=5,
            most=513,
        ),
    )
    strain_limit: float = _setting(
        0.02,
        Setting(
            float,
            "Compressive strain up to which the capacity is sought.",
            "It is that of the extreme fibre.",
            least=1e-4,
            most=0.2,
            hint="a plain ratio, not % or µε",
        ),
    )
    max_strain: float | None = _setting(
        None,
        Setting(
            float,
            "Carry a stub's curve on to this strain.",
            "Without it, the curve ends at `strain_limit`.",
            least_from="strain_limit",
            most=0.5,
            hint="a plain ratio, from strain_limit up",
        ),
    )
    stop_fraction: float = _setting(
        0.5,
        Setting(
            float,
            "End a falling curve below this share of its peak.",
            "A stub's curve is not ended so.",
            most=0.99,
            hint="a share of the peak",
        ),
    )
    hinge_length: float = _setting(
        1.0,
        Setting(
            float,
            "Length of a member's softening zone, in section depths.",
            least=0.1,
            most=10,
            hint="in section depths",
        ),
    )
    strains: Sequence[float] | str = _setting(
        (),
        Setting(
            tuple,
            'Turning points for a stub to follow, such as "0.002x3 0.004x3" for six cycles.',
            "They may be numbers too, such as `cycles([0.002, 0.004])`.",
            most=0.2,
            hint="a plain ratio, not % or µε",
        ),
    )
    curvatures: Sequence[float] | str = _setting(
        (),
        Setting(
            tuple,
            'Turning points to follow (1/mm), such as "2e-5x2 4e-5x2" for four cycles.',
            "They may be numbers too, such as `cycles([2e-5, 4e-5])`. Without them, a section's curvature "
            "rises until the strain limit is reached.",
            most=0.005,
            hint="in 1/mm, not 1/m",
        ),
    )
    curves: bool = _setting(True, Setting(bool, "Keep curves, or summaries only."))

    def __post_init__(self) -> None:
        values = vars(self)
        for name, about in SETTINGS.items():
            if values[name] is not DEFAULTS[name]:
                least = values[about.least_from] if about.least_from else about.least
                values[name] = _checked(name, values[name], about, least)

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> Self:
        """The settings among a function's `locals()`, so that a keyword cannot be taken and then dropped."""
        return cls(**{name: value for name, value in arguments.items() if name in SETTINGS})


SETTINGS: dict[str, Setting] = {each.name: each.metadata["about"] for each in fields(Settings)}
DEFAULTS: dict[str, Any] = {each.name: each.default for each in fields(Settings)}


def _checked(name: str, value: Any, about: Setting, least: float) -> Any:
    """The value as the solvers take it."""
    if about.kind is str and value not in about.choices:
        raise unknown_name(name, value, about.choices)
    if about.kind is bool and value not in (True, False):
        raise InputError(f"{name} = {value!r} must be true or false")
    if about.kind is int and not (isinstance(value, int | Integral) and least <= int(value) <= about.most):
        raise InputError(f"{name} = {value!r} must be a whole number from {least} to {about.most:,}")
    if about.kind is float:
        from cfst_fibre.specimens.member import check_number  # loads NumPy

        check_number(name, value)
        if not least <= value <= about.most:
            raise InputError(
                f"{name} = {value:g} must lie between {least:g} and {about.most:g} ({about.hint})"
            )
    if about.kind is tuple:
        value = turning_points(name, () if value is None else value)
        if (reach := max(map(abs, value), default=0.0)) > about.most:
            raise InputError(f"{name} reaches {reach:g}, which is over {about.most:g} ({about.hint})")
    return value
