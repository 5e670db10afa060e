"""Clean a measured curve, and check its units against the specimen that it is said to come from."""

import math
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from cfst_common.arrays import Array
from cfst_common.errors import InputError
from cfst_fibre.sections.assembly import sections_of
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.member import Member
from cfst_validation.curves.cleaning import LOAD_TURNED, clean_curve, clean_loops, is_reversed
from cfst_validation.curves.measured import MeasuredCurve
from cfst_validation.curves.measures import stiffness
from cfst_validation.curves.prediction import CurveTest
from cfst_validation.curves.rig import without_rig
from cfst_validation.properties import Properties

# Measured stiffness over the section's elastic one. Travel between platens includes the
# machine's own, so a real record can be much softer than the specimen, but hardly stiffer.
BELIEVABLE_STIFFNESS = (0.04, 4.0)
# A unit is inferred only where no other fits: at ten times this stiffness, % could be ‰.
STRAIN_UNITS = {1e-6: ("µε", BELIEVABLE_STIFFNESS), 1e-2: ("%", (0.25, 2.5))}
# Peak load over the squash load; the lower end is divided by how slender or eccentric the member is.
BELIEVABLE_LOAD = (0.35, 3.0)
# The same for a moment over a rough plastic moment, and the range of a drift or of a strain in bending.
BELIEVABLE_BENDING = (0.05, 5.0)
BELIEVABLE_REACH = (2e-4, 0.3)


def prepare_curve(
    curve: MeasuredCurve,
    specimen: Member,
    s: Properties,
    *,
    keep: Collection[str] = (),
    reversal: float | None = None,
    remove_rig: bool = False,
) -> CurveTest:
    """`s` is the specimen's. `keep` and `reversal` are as for `clean_loops`."""
    try:
        _check_setup(curve, specimen)
        if remove_rig and not holds_rig(curve, specimen):
            raise InputError(
                "the rig can be removed only from the strain or shortening of a concentric column"
            )
        # Taking out the rig takes out the toe as well.
        keep = {*keep, "slack"} if remove_rig else keep
        if curve.load == "N":
            x, N, notes = _axial_curve(curve, keep, reversal)
        else:
            x, N, notes = _bending_curve(curve, specimen, keep, reversal)
        factor = 1.0
        if "units" not in keep and curve.load != "N":
            _check_bending(curve, np.abs(x).max(), np.abs(N).max(), specimen, s)
        elif "units" not in keep:
            _check_load(float(N.max()), specimen, s)
            factor = _unit_factor(curve.kind, x, N, specimen, s)
            if factor != 1:
                x, N, notes = clean_curve(curve.x * factor, curve.N, keep=keep)
                notes.insert(0, unit_note(factor))
    except InputError as error:
        raise InputError(f"{curve.name or 'the curve'}: {error}") from None
    test = CurveTest(specimen, curve.kind, x, N, tuple(notes), factor)
    return rig_removed(test, s) if remove_rig else test


def unit_note(factor: float) -> str:
    unit, _ = STRAIN_UNITS[factor]
    return f"Took the strain to be in {unit}: no other unit fits the specimen's stiffness."


def _axial_curve(
    curve: MeasuredCurve, keep: Collection[str], reversal: float | None
) -> tuple[Array, Array, list[str]]:
    if reversal is not None:
        raise InputError("reversal is for a bending test's loops; an axial record is taken by its envelope")
    x, N, notes = clean_curve(curve.x, curve.N, keep=keep, unit=curve._unit)
    if x[-1] < 0 or N.mean() < 0:
        raise InputError("its signs cannot be kept, since a column is compared with compression positive")
    if np.any(np.diff(x) < 0):
        raise InputError("its slips cannot be kept, since an axial record's deformation must not go back")
    return x, N, notes


def _bending_curve(
    curve: MeasuredCurve, specimen: Member, keep: Collection[str], reversal: float | None
) -> tuple[Array, Array, list[str]]:
    """The loops of a test whose load is reversed, and otherwise its loading curve."""
    x, load, notes = clean_loops(curve.x, curve.N, keep=keep, reversal=reversal, unit=curve._unit)
    if is_reversed(load) or "unloading" in keep:
        return x, load, notes
    if "signs" in keep or _is_alike_both_ways(specimen):
        return clean_curve(curve.x, curve.N, keep=keep, unit=curve._unit)
    x, load, notes = clean_curve(curve.x, curve.N, keep={*keep, "signs"}, unit=curve._unit)
    if x[-1] * load.mean() < 0:
        return x, -load, [LOAD_TURNED, *notes]
    return x, load, notes


def _is_alike_both_ways(specimen: Member) -> bool:
    """Whether the section mirrors about its axis of bending, so that a push's direction does not matter."""
    return bool(sections_of(Batch.of([specimen])).symmetry.mirrors(np.array([90.0]))[0])


def holds_rig(curve: MeasuredCurve, specimen: Member) -> bool:
    """Whether the record's rise can be set against the section's axial stiffness."""
    return curve.kind in ("strain", "shortening") and specimen.concentric and not specimen.preload


def rig_removed(test: CurveTest, s: Properties) -> CurveTest:
    length = test.specimen.L if test.kind == "shortening" and test.specimen.L else 1.0
    own = without_rig(test.x / length, test.N, s)
    return replace(test, x=own.strain * length, N=own.N, notes=(*test.notes, own.note), rig_removed=True)


def _check_setup(curve: MeasuredCurve, specimen: Member) -> None:
    if curve.kind not in ("strain", "curvature") and specimen.L is None:
        raise InputError(f"a load–{curve.kind} curve needs the specimen's length L")
    if curve.load == "H" and specimen.setup == "column":
        raise InputError("a curve of transverse load needs a specimen whose setup is beam or cantilever")
    if curve.load == "N" and specimen.setup != "column":
        raise InputError(f"a {specimen.setup} needs H against displacement or drift, or M against curvature")


def _check_bending(curve: MeasuredCurve, reach: float, peak: float, specimen: Member, s: Properties) -> None:
    """Refuse a transverse load, moment or deformation that no such specimen could show."""
    # About the plastic moment of the tube, with a share for the core, in kN·m.
    moment = (s.As * s.fy / 3 + s.Ac * s.fc / 20) * s.D / 1e6
    length = specimen.L or math.nan
    arm = (specimen.shear_span or length / 2) / 2 if specimen.setup == "beam" else length
    expected, unit = (moment, "kN·m") if curve.load == "M" else (1000 * moment / arm, "kN")
    if not BELIEVABLE_BENDING[0] <= peak / expected <= BELIEVABLE_BENDING[1]:
        raise InputError(
            f"its peak of {peak:,.4g} {unit} is far from the expected {expected:,.3g} {unit}. "
            + _advice(curve.load)
        )
    share = reach * {"drift": 1.0, "displacement": 1 / length, "curvature": s.D / 2}[curve.kind]
    if not BELIEVABLE_REACH[0] <= share <= BELIEVABLE_REACH[1]:
        unit = {"drift": "as a plain ratio", "displacement": "mm", "curvature": "per mm"}[curve.kind]
        raise InputError(
            f"a {curve.kind} of {reach:.4g} {unit} does not fit the specimen. {_advice(curve.kind)}"
        )


def _advice(quantity: str) -> str:
    return f"State its unit (--units {quantity}=...), or pass --keep units if it is right"


def _check_load(peak: float, specimen: Member, s: Properties) -> None:
    squash = (s.As * s.fy + s.Ac * s.fc) / 1000
    euler = math.pi**2 * s.EI / (specimen.K * (specimen.L or 1.0)) ** 2 / 1000
    # Rankine's sum, with a term for the eccentricity.
    least = BELIEVABLE_LOAD[0] * squash / (1 + squash / euler + 6 * s.e_max / s.D)
    if not least <= peak <= BELIEVABLE_LOAD[1] * squash:
        guess = "N" if peak > squash else "MN, kips or tonnes, or a stress"
        raise InputError(
            f"its peak of {peak:,.4g} kN does not fit a specimen whose squash load is {squash:,.0f} kN. "
            f"Is the load in {guess}? {_advice('N')}"
        )


def _unit_factor(kind: str, x: Array, N: Array, specimen: Member, s: Properties) -> float:
    """1 if the deformation is believable as it stands, or the factor of a strain unit that makes it so."""
    advice = _advice(kind)
    length = specimen.L or math.nan
    if kind == "um":
        if not length / 10_000 <= x[-1] <= length / 2:
            raise InputError(
                f"a deflection of {x[-1]:.4g} mm does not fit a length of {length:g} mm. {advice}"
            )
        return 1.0
    Ec = 4700 * math.sqrt(s.fc) if math.isnan(s.Ec) else s.Ec  # ACI 318
    elastic = (s.Es * s.As + Ec * s.Ac) / 1000
    share = stiffness(x, N) * (length if kind == "shortening" else 1) / elastic
    # Bending adds shortening at the load line, and gauges on a bent member need not be at its centroid.
    bending = 1 + 16 * (s.e_max / s.D) ** 2
    strain = x[-1] / (length if kind == "shortening" else 1)
    if BELIEVABLE_STIFFNESS[0] / bending <= share <= BELIEVABLE_STIFFNESS[1] * bending and strain < 1:
        return 1.0
    if kind == "strain":
        for factor, (_, (low, high)) in STRAIN_UNITS.items():
            if low <= share / factor <= high and strain * factor < 1:
                return factor
    raise InputError(
        f"read as {'a plain ratio' if kind == 'strain' else 'mm'}, its {kind} reaches {x[-1]:.4g} and gives "
        f"{share:.2g} times the specimen's elastic stiffness. {advice}"
    )
