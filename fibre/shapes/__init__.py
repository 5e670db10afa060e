"""The built-in tube shapes, by name."""

from fibre.shapes import circular, double_skin, elliptical, rectangular

SHAPES = {
    shape.name: shape
    for shape in (
        circular.CIRCULAR,
        rectangular.SQUARE,
        rectangular.RECTANGULAR,
        elliptical.ELLIPTICAL,
        double_skin.DOUBLE_SKIN,
    )
}
