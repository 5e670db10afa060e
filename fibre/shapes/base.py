"""What a tube shape must tell the rest of the program."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fibre.outline import Outline

if TYPE_CHECKING:
    from fibre.specimen import Specimen


@dataclass(frozen=True)
class Shape:
    """A doubly symmetric tube.

    `outlines` runs from the outside in: the tube's two faces, then those of an inner tube if any.
    `family` picks the laws: "circular" or "rectangular". `caveat` is the warning for a shape that
    borrows another's laws.
    """

    name: str
    family: str
    outlines: Callable[["Specimen"], tuple[Outline, ...]]
    has_width: bool = False
    has_corners: bool = False
    has_inner_tube: bool = False
    caveat: str = ""
