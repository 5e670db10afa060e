"""A tube of a built-in shape, checked on creation."""

from dataclasses import dataclass, replace
from typing import Any

from fibre.member import Member, check_number, check_positive
from fibre.outline import Outline
from fibre.shapes import SHAPES
from materials.errors import InputError, unknown_name
from materials.strength import Strengths, check_fc_type, convert

FORMINGS = ("cold-formed", "hot-formed", "welded")

# Lowest and highest believable value, its unit, and the slip that usually lies beyond each.
_PLAUSIBLE = {
    "D": (10, 20_000, "mm", "m or inches", "µm"),
    "B": (10, 20_000, "mm", "m or inches", "µm"),
    "t": (0.1, 1_000, "mm", "m or inches", "µm"),
    "fy": (100, 3_000, "MPa", "ksi or GPa", "psi, kPa or kgf/cm²"),
    "fu": (100, 4_000, "MPa", "ksi or GPa", "psi, kPa or kgf/cm²"),
    "fyi": (100, 3_000, "MPa", "ksi or GPa", "psi, kPa or kgf/cm²"),
    "Es": (50_000, 400_000, "MPa", "GPa or ksi", "psi, kPa or kgf/cm²"),
    "fc": (5, 300, "MPa", "ksi or GPa", "psi, kPa or kgf/cm²"),
    "Ec": (5_000, 100_000, "MPa", "GPa or ksi", "psi, kPa or kgf/cm²"),
}


def check_plausible(name: str, value: Any) -> None:
    """Raise InputError for a value that no real tube has, naming the likely unit slip."""
    low, high, unit, small_slip, large_slip = _PLAUSIBLE[name]
    check_positive(name, value)
    if not low <= value <= high:
        slip = small_slip if value < low else large_slip
        raise InputError(f"{name} = {value:g} is outside {low:,}–{high:,} {unit}; is it in {slip}?")


@dataclass(frozen=True, kw_only=True)
class Specimen(Member):
    """A steel tube, usually filled, with its length and loading. Units: mm, MPa, kN, kN·m.

    Section:
        shape: circular, square, rectangular, elliptical or double-skin.
        D, B, t, r: depth in the plane of bending, width, wall thickness, outer corner radius.
        Di, ti, fyi: diameter, wall and yield stress (default fy) of a double-skin's inner tube.
        filled: False for an empty tube, which takes no fc.
    Materials:
        fy, fu, Es: yield stress, tensile strength and modulus of the steel.
        forming: cold-formed, hot-formed or welded, where known.
        fc, fc_type: concrete strength, and its test piece: cylinder, cube or prism with an
            optional size (cube100), or fck (0.67 × cube, Han's prism strength).
        Ec: measured concrete modulus, for the laws and formulas that take one.
    Member:
        L, K: length (None for a stub), and effective length factor for the sine solver.
        e, e_bottom: end eccentricities along D; equal signs give single curvature.
        e_lateral, e_lateral_bottom: the same along B.
        end_top, end_bottom: "pinned", "fixed", or a rotational stiffness in kN·m/rad.
        bow: initial mid-height offset, positive on the side of the larger eccentricity.
        braced: True if the column can only bend in the plane of D.
        preload: load on the steel before the concrete hardens.
    Test record:
        id, source (the programme), N_test, M_test, um_test, and extra (other table columns).
    """

    shape: str
    D: float
    B: float = 0.0
    t: float
    r: float = 0.0
    fy: float
    fu: float | None = None
    Es: float = 200_000.0
    forming: str = ""
    fc: float = 0.0
    fc_type: str = "cylinder"
    Ec: float | None = None
    filled: bool = True
    Di: float | None = None
    ti: float | None = None
    fyi: float | None = None

    def __post_init__(self) -> None:
        self._check_geometry()
        self._check_materials()
        self._check_member(min(self.D, self.B))

    def replace(self, **changes: Any) -> "Specimen":
        """A copy with some fields changed. B follows D for a shape that has no width of its own."""
        shape = SHAPES.get(changes.get("shape", self.shape))
        if shape is not None and not shape.has_width:
            changes.setdefault("B", 0.0)
        return replace(self, **changes)

    @property
    def family(self) -> str:
        """Whose laws the shape takes: "circular" or "rectangular"."""
        return SHAPES[self.shape].family

    @property
    def outlines(self) -> tuple[Outline, ...]:
        return SHAPES[self.shape].outlines(self)

    @property
    def As(self) -> float:
        """Steel area, mm²."""
        areas = [outline.area for outline in self.outlines]
        return sum(areas[::2]) - sum(areas[1::2])

    @property
    def Ac(self) -> float:
        """Concrete area, mm²."""
        _, core, *inner = self.outlines
        return core.area - (inner[0].area if inner else 0.0) if self.filled else 0.0

    @property
    def Is(self) -> float:
        """Second moment of the steel for bending in the plane of D, mm⁴."""
        moments = [outline.second_moment for outline in self.outlines]
        return sum(moments[::2]) - sum(moments[1::2])

    @property
    def Ic(self) -> float:
        """Second moment of the concrete for bending in the plane of D, mm⁴."""
        _, core, *inner = self.outlines
        return core.second_moment - (inner[0].second_moment if inner else 0.0) if self.filled else 0.0

    @property
    def strengths(self) -> Strengths:
        """`fc` as a standard cylinder, a standard cube and fck."""
        return convert(self.fc, self.fc_type)

    @property
    def buckling_depth(self) -> float:
        """The depth across which the column bends: the smaller side if concentric and not braced."""
        return min(self.D, self.B) if self.concentric and not self.braced else self.D

    @property
    def is_stub(self) -> bool:
        """Concentric, and no longer than four times its buckling depth (or of no stated length)."""
        return self._is_stub(self.buckling_depth)

    @property
    def member_type(self) -> str:
        """stub, column, beam-column, or beam (a test that gives a moment and no load)."""
        if self.M_test is not None and self.N_test is None:
            return "beam"
        if self.concentric:
            return "stub" if self.is_stub else "column"
        return "beam-column"

    def about_buckling_axis(self) -> "Specimen":
        """The same specimen with D as its buckling depth."""
        return self if self.buckling_depth == self.D else replace(self, D=self.B, B=self.D)

    def _check_geometry(self) -> None:
        shape = SHAPES.get(self.shape)
        if shape is None:
            raise unknown_name("shape", self.shape, SHAPES)
        check_plausible("D", self.D)
        if shape.has_width:
            if not self.B:
                raise InputError(f"B is missing: shape {self.shape} needs both D and B")
            check_plausible("B", self.B)
        elif self.B and self.B != self.D:
            raise InputError(f"B = {self.B} differs from D = {self.D:g}, but the shape is {self.shape}")
        else:
            object.__setattr__(self, "B", self.D)
        check_plausible("t", self.t)
        side, half = ("D", self.D / 2) if self.D <= self.B else ("B", self.B / 2)
        if self.t >= half:
            raise InputError(f"t = {self.t:g} mm leaves no core: it must be under {side}/2 = {half:g} mm")
        if self.r != 0:
            check_number("r", self.r)
            if not shape.has_corners and self.r != half:
                raise InputError(f"r = {self.r:g} is a corner radius, which shape {self.shape} has not")
            if not 0 <= self.r <= half:
                raise InputError(f"r = {self.r:g} mm must lie between 0 and {side}/2 = {half:g} mm")
        if shape.has_inner_tube:
            self._check_inner_tube()
        elif self.Di is not None or self.ti is not None or self.fyi is not None:
            raise InputError(f"Di, ti and fyi describe an inner tube, which shape {self.shape} has not")

    def _check_inner_tube(self) -> None:
        check_positive("Di", self.Di)
        check_positive("ti", self.ti)
        assert self.Di is not None and self.ti is not None
        if self.Di >= self.D - 2 * self.t:
            raise InputError(f"Di = {self.Di:g} mm must be under D − 2t = {self.D - 2 * self.t:g} mm")
        if self.ti >= self.Di / 2:
            raise InputError(f"ti = {self.ti:g} mm must be under Di/2 = {self.Di / 2:g} mm")
        if self.fyi is not None:
            check_plausible("fyi", self.fyi)

    def _check_materials(self) -> None:
        check_plausible("fy", self.fy)
        check_plausible("Es", self.Es)
        if self.fu is not None:
            check_plausible("fu", self.fu)
        if self.forming and self.forming not in FORMINGS:
            raise unknown_name("forming", self.forming, FORMINGS)
        if self.filled not in (True, False):
            raise InputError(f"filled = {self.filled!r} must be true or false")
        check_fc_type(str(self.fc_type))
        if not self.filled:
            if self.fc:
                raise InputError(f"fc = {self.fc} is given for a tube that is not filled")
            return
        if not self.fc:
            raise InputError("fc is missing or zero; for an empty tube set filled to false")
        check_plausible("fc", self.fc)
        if self.Ec is not None:
            check_plausible("Ec", self.Ec)
