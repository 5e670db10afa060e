"""A tube of a built-in shape, checked on creation."""

from dataclasses import dataclass
from typing import Any

from cfst_common.errors import InputError
from cfst_fibre.columns import Columns
from cfst_fibre.geometry.outline import ellipse
from cfst_fibre.geometry.parts import Layout, SectionPart, tube_parts
from cfst_fibre.geometry.shapes import SHAPES
from cfst_fibre.specimens import ends
from cfst_fibre.specimens.checks import implausible, shape_of, tube_rules, with_implied
from cfst_fibre.specimens.member import Member, check_number, enforce
from cfst_materials.strength import Strengths, convert


def check_plausible(name: str, value: Any) -> None:
    """Raise InputError for a value that no real tube has, naming the likely unit slip."""
    check_number(name, value)
    if cause := implausible(name, value):
        raise InputError(cause)


@dataclass(frozen=True, kw_only=True, repr=False)
class Specimen(Member):
    """A steel tube, usually filled, with its length and loading. Units are mm, MPa, kN and kN·m.

    Args:
        shape: circular, square, rectangular, elliptical, round-ended, polygonal, hexagonal, octagonal,
            double-skin or double-tube.
        D, B, t, r: depth in the plane of bending, width, wall thickness and outer corner radius.
        sides: the number of sides of a polygonal tube, whose D is across flats.
        fy, fu, Es: yield stress, tensile strength and elastic modulus of the steel.
        forming: cold-formed, hot-formed or welded, where known.
        steel_type, n_steel: carbon or stainless, and a stainless steel's Ramberg–Osgood exponent.
        fc, fc_type: concrete strength, and its test piece: cylinder, cube or prism with an optional
            size (cube100), or fck (0.67 × cube, Han's prism strength).
        Ec: measured concrete modulus, for the laws and formulas that take one.
        filled: False for an empty tube, which takes no fc.
        Di, ti, fyi, fci: diameter, wall and yield stress (default fy) of a circular inner tube, and the
            strength of its fill. A square or rectangular tube can have one too, hollow unless fci is given.
        bars, bar_diameter, bar_cover, fy_bar: the number of longitudinal bars, their diameter, their clear
            cover from the tube's inner face, and their yield stress.
        inner_d, inner_bf, inner_tw, inner_tf, fy_inner: depth, flange width, web and flange thickness,
            and yield stress (default fy) of a central I-section, with its web in the plane of D.
        L, K: length (None for a stub), and effective length factor for the sine solver.
        e, e_bottom: end eccentricities along D; equal signs give single curvature.
        e_lateral, e_lateral_bottom: the same along B.
        ends, end_top, end_bottom: "pinned", "fixed", "flat" (between platens), or a rotational stiffness
            in kN·m/rad. `ends` sets both.
        bow: initial mid-height offset, positive on the side of the larger eccentricity.
        braced: True if the member can bend in the plane of D only.
        preload: load on the steel before the concrete hardens.
        setup: column, beam (simply supported, of span L) or cantilever (pushed at height L).
        shear_span: from each support of a beam to its load. The default, L/2, is three-point bending.
        N_held, axial_ratio: the constant axial load on a beam or cantilever, or its share of the squash load.
        drifts: turning points of the displacement over L: numbers, `cycles(...)`, or text such as
            "0.01x3 0.02x3". The default is one push to 0.05.
        id, source: the names of the specimen and of its test programme.
        N_test, M_test, H_test, um_test: measured peak axial load, moment, transverse load and deflection.
        unmodelled: anything that the specimen has and cfst does not model; it becomes a warning.
        extra: a table's other columns.
        units: "us" if the values are in inches, ksi, kips and kip·ft. They are converted at once.

    Examples:
        >>> tube = cfst.Specimen(shape="square", D=150, t=5, fy=355, fc=40)
        >>> tube.As, tube.replace(L=3000, e=20).member_type
        (2900.0, 'beam-column')
    """

    shape: str
    D: float
    B: float = 0.0
    t: float
    r: float = 0.0
    sides: int | None = None
    fy: float
    fu: float | None = None
    Es: float = 200_000.0
    forming: str = ""
    steel_type: str = "carbon"
    n_steel: float | None = None
    fc: float = 0.0
    fc_type: str = "cylinder"
    Ec: float | None = None
    filled: bool = True
    Di: float | None = None
    ti: float | None = None
    fyi: float | None = None
    fci: float | None = None
    bars: int | None = None
    bar_diameter: float | None = None
    bar_cover: float | None = None
    fy_bar: float | None = None
    inner_d: float | None = None
    inner_bf: float | None = None
    inner_tw: float | None = None
    inner_tf: float | None = None
    fy_inner: float | None = None

    def __post_init__(self, units: str | None) -> None:
        shape = shape_of(self.shape)
        self._settle(units)
        row = self._columns()
        implied = with_implied(row, shape)
        row = Columns(row.given | implied)
        enforce(tube_rules(row, shape), row)
        vars(self).update(implied)

    def replace(self, **changes: Any) -> "Specimen":
        """A copy with some fields changed. B follows D for a shape that has no width of its own."""
        shape = SHAPES.get(changes.get("shape", self.shape))
        if shape is not None and not shape.has_width:
            changes.setdefault("B", 0.0)
        if shape is not None and shape.sides != "given":
            changes.setdefault("sides", None)
        return super().replace(**changes)

    @property
    def family(self) -> str:
        """Whose published laws the shape takes: "circular" or "rectangular"."""
        return SHAPES[self.shape].family

    @property
    def outlines(self) -> tuple[Any, ...]:
        """The tube's outer and inner faces, then those of an inner tube if it has one."""
        outer = SHAPES[self.shape].outline(self)  # type: ignore[arg-type]
        faces = outer, outer.inset(self.t)
        return (*faces, inner := ellipse(self.Di, self.Di), inner.inset(self.ti)) if self.Di else faces

    @property
    def As(self) -> float:
        """Area of all the steel, mm²."""
        return self._total("area", concrete=False)

    @property
    def Ac(self) -> float:
        """Area of all the concrete, mm²."""
        return self._total("area", concrete=True)

    @property
    def Is(self) -> float:
        """Second moment of the steel for bending in the plane of D, mm⁴."""
        return self._total("second_moment", concrete=False)

    @property
    def Ic(self) -> float:
        """Second moment of the concrete for bending in the plane of D, mm⁴."""
        return self._total("second_moment", concrete=True)

    @property
    def strengths(self) -> Strengths:
        """`fc` as a standard cylinder, a standard cube and fck."""
        return convert(self.fc, self.fc_type)

    @property
    def buckling_depth(self) -> float:
        """The depth across which the member bends: the smaller side for a concentric, unbraced column."""
        either_way = self.concentric and not self.braced and self.setup == "column"
        return min(self.D, self.B) if either_way else self.D

    @property
    def is_stub(self) -> bool:
        """Concentric, and of no stated length or up to four times its buckling depth; five if flat-ended."""
        return bool(ends.is_stub(self._columns(), self.buckling_depth, max(self.D, self.B)))

    @property
    def member_type(self) -> str:
        """stub, column, beam-column, cantilever, or beam (also a test that gives a moment and no load)."""
        if self.setup != "column":
            return self.setup
        if self.M_test is not None and self.N_test is None:
            return "beam"
        if self.concentric:
            return "stub" if self.is_stub else "column"
        return "beam-column"

    def about_buckling_axis(self) -> "Specimen":
        """The same tube with D as its buckling depth."""
        return self if self.buckling_depth == self.D else self.replace(D=self.B, B=self.D)

    def _parts(self) -> list[SectionPart]:
        has = (bool(value) for value in (self.filled, self.Di, self.fci, self.bars, self.inner_d))
        return tube_parts(self._columns() if self.bars else self, Layout(SHAPES[self.shape], *has))  # type: ignore[arg-type]

    def _total(self, quantity: str, concrete: bool) -> float:
        return float(sum([part.net(quantity) for part in self._parts() if part.is_concrete == concrete]))
