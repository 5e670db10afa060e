"""The parts of a section: each is a figure less its holes, of one material."""

from typing import Any, NamedTuple, Protocol

from cfst_common.arrays import Array
from cfst_fibre.columns import Columns, known
from cfst_fibre.fields import INNER_SECTION_FIELDS
from cfst_fibre.geometry.bars import bars_in
from cfst_fibre.geometry.outline import ISection, ellipse
from cfst_fibre.geometry.shapes.base import Shape


class Figure(Protocol):
    @property
    def area(self) -> Any: ...

    def points(self) -> Array: ...


class SectionPart(NamedTuple):
    name: str
    is_concrete: bool
    figure: Figure
    holes: tuple[Figure, ...] = ()

    def net(self, quantity: str) -> Any:
        """The figure's area or second moment, less that of the holes."""
        total = getattr(self.figure, quantity)
        for hole in self.holes:
            total = total - getattr(hole, quantity)
        return total


class Layout(NamedTuple):
    """Which parts a built-in section has. Sections of one layout are solved together."""

    shape: Shape
    filled: bool
    inner_tube: bool
    inner_fill: bool
    bars: bool
    inner_section: bool


def layout_marks(s: Columns) -> tuple[Any, ...]:
    """The fields of each row's Layout that follow its shape."""
    return s.filled, known(s.Di), known(s.fci), s.bars > 0, known(s.inner_d)


def tube_parts(s: Columns, layout: Layout) -> list[SectionPart]:
    """From the outside in. The first is the outer tube."""
    outer = layout.shape.outline(s)
    core = outer.inset(s.t)
    parts = [SectionPart("steel", False, outer, (core,))]
    if not layout.filled:
        return parts
    inner: list[SectionPart] = []
    central: tuple[Figure, ...] = ()
    if layout.inner_section:
        central = (ISection(*(getattr(s, name) for name in INNER_SECTION_FIELDS)),)
        inner.append(SectionPart("inner_section", False, central[0]))
    if layout.inner_tube:
        tube = ellipse(s.Di, s.Di)
        bore = tube.inset(s.ti)
        if layout.inner_fill or layout.shape.inner_tube == "filled":
            inner.insert(0, SectionPart("inner_concrete", True, bore, central))
        inner.insert(0, SectionPart("inner_steel", False, tube, (bore,)))
        central = (tube,)
    if layout.bars:
        bars = bars_in(core, s, layout.shape.has_corners)
        inner.append(SectionPart("bars", False, bars))
        central += (bars,)
    return [*parts, SectionPart("concrete", True, core, central), *inner]
