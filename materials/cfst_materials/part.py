"""A replaceable piece of a model: a steel law, a concrete law or a rule."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from cfst_common.errors import NotCoveredError
from cfst_materials.memories.memory import DeclaredMemory
from cfst_materials.tubes import Tubes

FAMILIES = ("circular", "rectangular")

# How far a part's formulas were checked.
PAPER = "read from the paper"
CROSS_CHECKED = "agrees with a third party's implementation; original not seen"
FITTED = "cross-validated on test programmes left out of the fit"
BY_DEFINITION = "by definition"

# The tests that a part's coefficients can have been fitted to.
DATABASE_PEAKS = "the peaks of the Composite Column Database"
BUNDLED_CURVES = "the measured curves that come with cfst"


@dataclass(frozen=True)
class Part:
    """`function(tubes, **parameters)` gives a Curve for a law, or an (n, 1) column for a rule.

    `parameters` maps each keyword to (default, lowest, highest); the bounds are for fitting.
    `uses` names the rules that a concrete law asks for. `given` is the function or points that a user gave.
    A law's `memory` takes the same arguments as its function. Without one, it has its material's usual loops.
    """

    name: str
    function: Callable[..., Any]
    source: str = ""
    range: str = "any"
    checked: str = ""
    parameters: Mapping[str, tuple[float, float, float]] = field(default_factory=dict)
    families: tuple[str, ...] = FAMILIES
    uses: tuple[str, ...] = ()
    uses_for: tuple[str, ...] = FAMILIES  # the families for which it asks for them
    given: Any = None
    reads_loading: bool = False  # the length or the eccentricity
    any_shape: bool = False  # it has its own rule for shapes other than circles and rectangles
    unchecked: tuple[str, ...] = ()  # the families for which a formula was recalled, with no source seen
    memory: Callable[..., DeclaredMemory | None] | None = None
    fitted_to: tuple[str, ...] = ()  # so that a score on the same tests can carry a caution

    def __call__(self, tubes: Tubes, values: Mapping[str, float]) -> Any:
        if tubes.family not in self.families:
            raise NotCoveredError(f"{self.name!r} covers {' and '.join(self.families)} tubes only")
        return self.function(tubes, **self._own(values))

    def declared_memory(self, tubes: Tubes, values: Mapping[str, float]) -> DeclaredMemory | None:
        return None if self.memory is None else self.memory(tubes, **self._own(values))

    def _own(self, values: Mapping[str, float]) -> dict[str, float]:
        return {name: values.get(name, default) for name, (default, _, _) in self.parameters.items()}


def by_family(circular: Part, rectangular: Part) -> Part:
    """One part for circular tubes and another for the rest."""

    def function(tubes: Tubes, **values: float) -> Any:
        return (circular if tubes.circular else rectangular)(tubes, values)

    def memory(tubes: Tubes, **values: float) -> DeclaredMemory | None:
        return (circular if tubes.circular else rectangular).declared_memory(tubes, values)

    both = dict(zip(FAMILIES, (circular, rectangular), strict=True))
    return Part(
        f"{circular.name}+{rectangular.name}",
        function,
        checked="; ".join(
            f"{part.name} for {family} tubes ({part.checked})" for family, part in both.items()
        ),
        unchecked=tuple(family for family, part in both.items() if family in part.unchecked),
        fitted_to=(*circular.fitted_to, *rectangular.fitted_to),
        parameters={**circular.parameters, **rectangular.parameters},
        uses=(*circular.uses, *rectangular.uses),
        uses_for=tuple(family for family, part in both.items() if part.uses),
        memory=memory,
    )
