"""Clean a measured curve, and check its units against the specimen that it is said to come from."""

import math
from collections.abc import Collection

from fibre.specimen import Specimen
from materials.arrays import Array
from materials.errors import InputError, unknown_name
from validation.cleaning import clean_curve
from validation.curve_measures import stiffness
from validation.curve_prediction import CurveTest
from validation.measured import MeasuredCurve

KEEPABLE = ("spikes", "noise", "slack", "units")
# Measured stiffness over the section's elastic one. Travel between platens includes the
# machine's own, so a real record can be much softer than the specimen, but hardly stiffer.
BELIEVABLE_STIFFNESS = (0.04, 4.0)
# A unit is inferred only where no other fits: at ten times this stiffness, % could be ‰.
STRAIN_UNITS = {"µε": (1e-6, BELIEVABLE_STIFFNESS), "%": (1e-2, (0.25, 2.5))}
# Peak load over the squash load; the lower end is divided by how slender or eccentric the member is.
BELIEVABLE_LOAD = (0.35, 3.0)


def prepare_curve(curve: MeasuredCurve, specimen: Specimen, *, keep: Collection[str] = ()) -> CurveTest:
    """`keep` names what to leave as it was read, from KEEPABLE."""
    for name in set(keep) - set(KEEPABLE):
        raise unknown_name("thing to keep", name, KEEPABLE)
    try:
        if curve.kind != "strain" and specimen.L is None:
            raise InputError(f"a load–{curve.kind} curve needs the specimen's length L")
        x, N, notes = clean_curve(curve.x, curve.N, keep=keep)
        factor = 1.0
        if "units" not in keep:
            _check_load(float(N.max()), specimen)
            unit = _infer_unit(curve.kind, x, N, specimen)
            if unit is not None:
                factor = STRAIN_UNITS[unit][0]
                x, N, notes = clean_curve(curve.x * factor, curve.N, keep=keep)
                notes.insert(
                    0, f"Took the strain to be in {unit}: no other unit fits the specimen's stiffness."
                )
    except InputError as error:
        raise InputError(f"{curve.name or 'the curve'}: {error}") from None
    return CurveTest(specimen, curve.kind, x, N, tuple(notes), factor)


def _concrete(specimen: Specimen) -> tuple[float, float]:
    """Strength and modulus (ACI 318), MPa: rough figures for the checks only."""
    fc = specimen.strengths.cylinder if specimen.filled else 0.0
    return fc, specimen.Ec or 4700 * math.sqrt(fc)


def _check_load(peak: float, specimen: Specimen) -> None:
    fc, Ec = _concrete(specimen)
    squash = (specimen.As * specimen.fy + specimen.Ac * fc) / 1000
    bent = specimen.about_buckling_axis()
    euler = math.pi**2 * (bent.Es * bent.Is + 0.5 * Ec * bent.Ic) / (bent.K * (bent.L or 1.0)) ** 2 / 1000
    # Rankine's sum, with a term for the eccentricity.
    least = BELIEVABLE_LOAD[0] * squash / (1 + squash / euler + 6 * specimen.e_max / specimen.D)
    if not least <= peak <= BELIEVABLE_LOAD[1] * squash:
        guess = "N" if peak > squash else "MN, kips or tonnes, or a stress"
        raise InputError(
            f"its peak of {peak:,.4g} kN does not fit a specimen whose squash load is {squash:,.0f} kN. "
            f"Is the load in {guess}? State its unit (--units N=...), or pass --keep units if it is right"
        )


def _infer_unit(kind: str, x: Array, N: Array, specimen: Specimen) -> str | None:
    """None if the deformation is believable as it stands; else the strain unit that makes it so."""
    advice = f"State its unit (--units {kind}=...), or pass --keep units if it is right"
    length = specimen.L or math.nan
    if kind == "um":
        if not length / 10_000 <= x[-1] <= length / 2:
            raise InputError(
                f"a deflection of {x[-1]:.4g} mm does not fit a length of {length:g} mm. {advice}"
            )
        return None
    elastic = (specimen.Es * specimen.As + _concrete(specimen)[1] * specimen.Ac) / 1000
    share = stiffness(x, N) * (length if kind == "shortening" else 1) / elastic
    # Bending adds shortening at the load line, and gauges on a bent member need not be at its centroid.
    bending = 1 + 16 * (specimen.e_max / specimen.D) ** 2
    strain = x[-1] / (length if kind == "shortening" else 1)
    if BELIEVABLE_STIFFNESS[0] / bending <= share <= BELIEVABLE_STIFFNESS[1] * bending and strain < 1:
        return None
    if kind == "strain":
        for unit, (factor, (low, high)) in STRAIN_UNITS.items():
            if low <= share / factor <= high and strain * factor < 1:
                return unit
    raise InputError(
        f"read as {'a plain ratio' if kind == 'strain' else 'mm'}, its {kind} reaches {x[-1]:.4g} and gives "
        f"{share:.2g} times the specimen's elastic stiffness. {advice}"
    )
