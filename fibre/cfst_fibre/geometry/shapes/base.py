"""What a tube shape must tell the rest of the program."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from cfst_fibre.columns import Columns
from cfst_fibre.geometry.outline import Outline, RegularPolygon

Face = Outline | RegularPolygon


@dataclass(frozen=True)
class Shape:
    """A tube that is symmetric about the plane of D.

    `outline` gives the outer face, from one specimen's fields or from columns of them. `family` picks the
    published laws: "circular" or "rectangular". `borrows_laws` says that they were not written for it.
    `roundness` is how the default model places it between a square (0) and a circle (1), and `tested` says
    that tests have checked this. `sides` is a polygon's number of sides, or "given" if the specimen has it.
    """

    name: str
    family: str
    outline: Callable[[Columns], Face]
    roundness: Callable[[Columns], Any] = lambda s: 0.0
    tested: bool = False
    has_width: bool = False
    has_corners: bool = False
    sides: int | Literal["given"] = 0
    inner_tube: Literal["none", "optional", "hollow", "filled"] = "none"
    borrows_laws: bool = False
