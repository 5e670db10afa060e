"""How finely and how far to solve."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

from cfst_common.errors import InputError, unknown_name
from cfst_fibre.specimens.member import check_number
from cfst_fibre.specimens.paths import turning_points

SOLVERS = ("auto", "stub", "sine", "member")
_COUNT_LIMITS = {"points": (3, 100_000), "mesh": (4, 400), "stations": (5, 513)}
_PATH_LIMITS = {"strains": (0.2, "a plain ratio, not % or µε"), "curvatures": (0.005, "in 1/mm, not 1/m")}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Options that every solver shares.

    solver: auto, stub, sine or member.
    points: points on each curve. The peak is solved for, so it does not depend on this.
    mesh: strips across the core.
    stations: sections along a member, ends included; an even count is raised by one. Restrained ends
        halve their spacing.
    strain_limit: compressive strain, at the extreme fibre, up to which the capacity is sought.
    max_strain: where a stub's curve ends, if beyond `strain_limit`.
    stop_fraction: a falling curve ends once it is below this share of its peak.
    hinge_length: the length over which softening spreads in a member, in section depths.
    strains, curvatures: turning points that a stub's strain, or a section's curvature in 1/mm, follows in
        place of a steady rise. They are given as a specimen's `drifts` are.
    curves: False keeps the summary of each specimen only.
    """

    solver: str = "auto"
    points: int = 200
    mesh: int = 40
    stations: int = 17
    strain_limit: float = 0.02
    max_strain: float | None = None
    stop_fraction: float = 0.5
    hinge_length: float = 1.0
    strains: Sequence[float] | str = ()
    curvatures: Sequence[float] | str = ()
    curves: bool = True

    def __post_init__(self) -> None:
        if self.solver not in SOLVERS:
            raise unknown_name("solver", self.solver, SOLVERS)
        for name, (fewest, most) in _COUNT_LIMITS.items():
            count = getattr(self, name)
            if not isinstance(count, int | Integral) or not fewest <= int(count) <= most:
                raise InputError(f"{name} = {count!r} must be a whole number from {fewest} to {most:,}")
        self._check_range("strain_limit", 1e-4, 0.2, "a plain ratio, not % or µε")
        if self.max_strain is not None:
            self._check_range("max_strain", self.strain_limit, 0.5, "a plain ratio, from strain_limit up")
        self._check_range("stop_fraction", 0.0, 0.99, "a share of the peak")
        self._check_range("hinge_length", 0.1, 10.0, "in section depths")
        for name, (largest, meaning) in _PATH_LIMITS.items():
            given = getattr(self, name)
            if not isinstance(given, tuple) or given:
                vars(self)[name] = path = turning_points(name, () if given is None else given)
                if (reach := max(map(abs, path), default=0.0)) > largest:
                    raise InputError(f"{name} reaches {reach:g}, which is over {largest:g} ({meaning})")

    def _check_range(self, name: str, low: float, high: float, meaning: str) -> None:
        value = getattr(self, name)
        check_number(name, value)
        if not low <= value <= high:
            raise InputError(f"{name} = {value:g} must lie between {low:g} and {high:g} ({meaning})")
