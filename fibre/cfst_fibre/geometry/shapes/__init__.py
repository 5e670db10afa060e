"""The built-in tube shapes, by name."""

from cfst_fibre.geometry.shapes import circular, elliptical, polygonal, rectangular, round_ended

SHAPES = {
    shape.name: shape
    for shape in (
        circular.CIRCULAR,
        rectangular.SQUARE,
        rectangular.RECTANGULAR,
        elliptical.ELLIPTICAL,
        round_ended.ROUND_ENDED,
        polygonal.POLYGONAL,
        polygonal.HEXAGONAL,
        polygonal.OCTAGONAL,
        circular.DOUBLE_SKIN,
        circular.DOUBLE_TUBE,
    )
}
