"""Kent–Park concrete on first loading, as OpenSees's Concrete01. It knows nothing of the tube."""

from cfst_materials.curve import Curve, polyline
from cfst_materials.part import Part
from cfst_materials.tubes import Tubes

PEAK_STRAIN = 0.002
CRUSHING_STRAIN = 0.02


def kent_park(s: Tubes, residual_share: float) -> Curve:
    curve = polyline((0.0, 0.0), (PEAK_STRAIN, s.fc), (CRUSHING_STRAIN, residual_share * s.fc))
    curve.middle[:, :1] = 0.75 * s.fc  # the rise is a parabola
    s.notes.used.update(fc_used=s.fc, fc_type_used="cylinder", fcc=s.fc, Ec_used=2 * s.fc / PEAK_STRAIN)
    return curve


KENT_PARK = Part(
    "kent-park",
    kent_park,
    "Kent & Park 1971, as OpenSees's Concrete01",
    "any; it has no confinement",
    "agrees with OpenSees's Concrete01; original not seen",
    {"residual_share": (0.2, 0.0, 1.0)},
)
