"""A stress–strain law, and the laws of one specimen's parts."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from cfst.results.law_points import LawPoints, points_of
from cfst.results.tabular import Tables, Tabular
from cfst_common.errors import LawError
from cfst_common.files import FilePath
from cfst_common.sheet import Sheet
from cfst_common.units import Units, UnitsLike
from cfst_fibre.specimens.member import check_positive
from cfst_fibre.specimens.specimen import check_plausible
from cfst_materials.concrete.mander import unconfined
from cfst_materials.curve import Curve
from cfst_materials.law import StressStrain
from cfst_materials.steel.elastic_plastic import yielding_at
from cfst_materials.user import tabulate
from cfst_materials.user.plausibility import looks_like_ksi

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def _warn_of_ksi(law: StressStrain) -> None:
    if looks_like_ksi(law._tabulate(0.02), law.material):
        warnings.warn(f"the law {law.name!r} looks as if it is in ksi; a law is in MPa", stacklevel=3)


def _named(name: str, build: Callable[[], Curve]) -> Curve:
    try:
        return build()
    except LawError as error:
        raise LawError(f"the law {name!r} {error}") from None


_SHOWN_STRAINS = (-0.01, -0.001, 0.001, 0.002, 0.005, 0.01, 0.02)


class _HasPoints(Tabular):
    """Printed in a line, displayed as stresses at a few strains, and saved as its `points`."""

    _file_units = "si"

    def _by_part(self) -> dict[str, "Law"]:
        raise NotImplementedError

    def _tables(self) -> Tables:
        return {"points": lambda: self.points()._sheet()}

    def _stresses(self, title: str, notes: Sequence[str] = ()) -> Sheet:
        # Numbered, because a user may name a region anything, even "strain".
        laws = {f"law {number}": pair for number, pair in enumerate(self._by_part().items())}
        return Sheet(
            {"strain": _SHOWN_STRAINS} | {key: law(_SHOWN_STRAINS) + 0.0 for key, (_, law) in laws.items()},
            dict.fromkeys(laws, "MPa"),
            headings={key: part for key, (part, _) in laws.items()},
            title=title,
            subtitles=["Compression is positive."],
            notes=notes,
        )

    def points(
        self,
        *,
        max_strain: float = 0.05,
        tolerance: float = 0.001,
        compression: str = "positive",
        units: UnitsLike = None,
    ) -> LawPoints:
        """Points to join with straight lines, for use in another program.

        Args:
            max_strain: the points run to this strain in both compression and tension.
            tolerance: the lines miss the law by at most this share of its stress. Where the stress is
                under a tenth of its greatest, the share is of that tenth.
            compression: "positive" as in cfst, or "negative" as in OpenSees and Abaqus.
            units: "si" for MPa, or "us" for ksi.

        Returns:
            A table with the arrays `strain` and `stress`, and with `to_pandas` and `to_table`.

        Examples:
            >>> strain, stress = cfst.Law.elastic_plastic(fy=400).points()
            >>> strain.tolist(), stress.tolist()
            ([-0.05, -0.002, 0.0, 0.002, 0.05], [-400.0, -400.0, 0.0, 400.0, 400.0])
        """
        return points_of(self._by_part(), max_strain, tolerance, compression, units)


class Law(_HasPoints, StressStrain):
    """Stress in MPa against strain, both positive in compression. Call it with strains.

    Make one with a `from_…` or named constructor, or take a model's from `cfst.laws`.
    `material` is "steel" or "concrete": concrete takes no preload, and may hold bars.

    Examples:
        >>> steel = cfst.Law.from_points([0.002, 0.1], [400, 500], material="steel")
        >>> steel([-0.001, 0.051]).round().tolist()
        [-200.0, 450.0]
    """

    @classmethod
    def from_function(cls, function: Callable[[Any], Any], *, material: str, name: str = "") -> "Law":
        """`function(strain)` takes and returns arrays, or one number at a time."""
        name = name or str(getattr(function, "__name__", "function"))
        law = cls(
            cache(lambda reach: _named(name, lambda: tabulate.from_function(function, reach, material))),
            material,
            name,
        )
        _warn_of_ksi(law)  # This also reports a faulty function here.
        return law

    @classmethod
    def from_points(cls, strain: Any, stress: Any, *, material: str, name: str = "points") -> "Law":
        """Straight lines, level past the ends. Given no tension, steel is mirrored and concrete has none."""
        curve = _named(name, lambda: tabulate.from_points(strain, stress, material))
        law = cls(lambda _: curve, material, name)
        _warn_of_ksi(law)
        return law

    @classmethod
    def elastic_plastic(cls, *, fy: float, Es: float = 200_000.0) -> "Law":
        """Steel that yields at fy and does not harden."""
        check_plausible("fy", fy)
        check_plausible("Es", Es)
        curve = yielding_at(np.array([[float(fy)]]), np.array([[float(Es)]]))
        return cls(lambda _: curve, "steel", "elastic-plastic")

    @classmethod
    def unconfined(cls, *, fc: float, Ec: float | None = None) -> "Law":
        """Plain concrete of cylinder strength fc: Mander's curve, spalled by three times its peak strain."""
        check_plausible("fc", fc)
        if Ec is not None:
            check_plausible("Ec", Ec)
        curve = unconfined(np.array([[float(fc)]]), np.array([[Ec]], dtype=float))
        return cls(lambda _: curve, "concrete", "unconfined")

    def plot(
        self,
        *,
        max_strain: float = 0.02,
        path: FilePath | None = None,
        ax: "Axes | None" = None,
        units: str | None = None,
        label: str | None = None,
    ) -> "Figure":
        """Draw the law, and save the figure if `path` is given."""
        from cfst.output.plots.laws import plot_law

        check_positive("max_strain", max_strain)
        return plot_law(self, max_strain, path, ax, units, label)

    def _by_part(self) -> dict[str, "Law"]:
        return {self.material: self}

    def _printout(self, units: Units, max_rows: int) -> list[Sheet]:
        return [Sheet(title=StressStrain.__repr__(self))]

    def _display(self, units: Units) -> list[Sheet]:
        return [self._stresses(f"Law {self.name}")]


@dataclass(frozen=True, repr=False)
class Laws(_HasPoints):
    """The laws that a model gives one specimen. A part that the specimen lacks is None.

    For a Column of polygons, `parts` has the law of each region and bar. `steel` and `concrete` are those of
    its first region of that material, and `bars` that of its first bar.
    `warning_codes` has the code of each of the `warnings`.

    Examples:
        >>> found = cfst.laws(cfst.Specimen(shape="circular", D=200, t=5, fy=355, fc=40))
        >>> found.points(compression="negative").to_table("laws.csv")
    """

    steel: Law
    concrete: Law | None
    inner_steel: Law | None
    warnings: tuple[str, ...]
    inner_concrete: Law | None = None
    bars: Law | None = None
    inner_section: Law | None = None
    corners: Law | None = None
    warning_codes: tuple[str, ...] = ()
    _polygons: Mapping[str, Law] = field(default_factory=dict, compare=False)

    @property
    def parts(self) -> dict[str, Law]:
        """Every law by its part's name. A region or a bar that has none is "region 1", "bar 1" and so on."""
        return dict(self._polygons) or {part: law for part, law in vars(self).items() if isinstance(law, Law)}

    def plot(
        self, *, max_strain: float = 0.02, path: FilePath | None = None, units: str | None = None
    ) -> "Figure":
        """Draw the laws side by side, and save the figure if `path` is given."""
        from cfst.output.plots.laws import plot_laws

        check_positive("max_strain", max_strain)
        # A section may have hundreds of bars of one law, which then share a panel.
        sharing: dict[Law, list[str]] = {}
        for part, law in self.parts.items():
            sharing.setdefault(law, []).append(part.replace("_", " ").capitalize())
        titles = [f"{first} and {len(rest)} more" if rest else first for first, *rest in sharing.values()]
        return plot_laws(list(sharing), max_strain, path, units, titles)

    @property
    def _title(self) -> str:
        return "Laws of the section" if self._polygons else f"Laws of model {self.steel.name}"

    def _by_part(self) -> dict[str, Law]:
        return self.parts

    def _printout(self, units: Units, max_rows: int) -> list[Sheet]:
        notes = [f"Warning: {text}" for text in self.warnings]
        return [Sheet(title=f"<{self._title}: {', '.join(self.parts)}>", notes=notes)]

    def _display(self, units: Units) -> list[Sheet]:
        return [self._stresses(self._title, self.warnings)]
