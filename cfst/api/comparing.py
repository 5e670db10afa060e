"""A measured curve beside predicted ones."""

from collections.abc import Collection, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cfst.api.batches import make_settings
from cfst.api.workbench_inputs import CurveLike, Models, kept, labelled_models, measured_curve
from cfst.report.tables import as_text, paragraphs, save_records
from cfst.store.targets import check_target
from fibre.specimen import Specimen
from materials.arrays import Array
from materials.errors import InputError
from validation.curve_measures import curve_error, measures, peak, up_to
from validation.curve_prediction import CurveTest, PredictedCurve, predict_curves
from validation.curve_preparation import prepare_curve
from validation.measured import MeasuredCurve

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_STRAIN_UNITS = {"deformation_peak": "mm/mm", "stiffness": "kN", "energy": "kJ/m"}
_LENGTH_UNITS = {"deformation_peak": "mm", "stiffness": "kN/mm", "energy": "J"}
SOFT_RECORD = 0.6


class Comparison:
    """What `compare` found.

    measured: the cleaned curve, as arrays named N and strain, shortening or um.
    predicted: the same for each model that solved; `failures` says why any other did not.
    errors: for each model, 100 (predicted − measured)/measured of N_max, deformation_peak, stiffness,
        ductility and energy, and `curve`, the root-mean-square gap in % of the measured peak.
    corrections: every change made to the measured curve.
    cautions: what to bear in mind when reading the errors.
    """

    def __init__(self, raw: MeasuredCurve, test: CurveTest, curves: Mapping[str, PredictedCurve]) -> None:
        self._raw, self._test = raw, test
        solved = {name: (curve.x, curve.N) for name, curve in curves.items() if curve.status == "ok"}
        self._measures = {name: measures((test.x, test.N), curve) for name, curve in solved.items()}
        self.measured: dict[str, Array] = {test.kind: test.x, "N": test.N}
        self.predicted = {name: {test.kind: x, "N": N} for name, (x, N) in solved.items()}
        self.failures = {name: curve.message for name, curve in curves.items() if name not in solved}
        self.errors = {
            name: {key: measure.error for key, measure in self._measures[name].items()}
            | {"curve": curve_error((test.x, test.N), curve)}
            for name, curve in solved.items()
        }
        self.corrections = list(test.notes)
        self.cautions = self._cautions({name: curves[name] for name in solved})

    def table(self) -> list[dict[str, Any]]:
        """A record for each model and measure: unit, measured, predicted and error (%)."""
        units = {"N_max": "kN", **(_STRAIN_UNITS if self._test.kind == "strain" else _LENGTH_UNITS)}
        nothing = float("nan")
        return [
            {
                "measure": key,
                "unit": units.get(key, ""),
                "model": name,
                "measured": found[key].measured if key in found else nothing,
                "predicted": found[key].predicted if key in found else nothing,
                "error": self.errors[name][key],
            }
            for key in next(iter(self.errors.values()))
            for name, found in self._measures.items()
        ]

    def to_csv(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write `table()`."""
        check_target(Path(path), overwrite=overwrite)
        save_records(path, self.table())

    def plot(self, *, path: str | PathLike[str] | None = None, ax: "Axes | None" = None) -> "Figure":
        """The measured curve over the predictions, with the record as read where that differs."""
        from cfst.plots.comparison import plot_comparison

        return plot_comparison(self._raw, self._test, self.predicted, path=path, ax=ax)

    def __repr__(self) -> str:
        rows = [record for record in self.table() if record["measure"] != "curve"]
        gaps = ", ".join(f"{name} {errors['curve']:.1f} %" for name, errors in self.errors.items())
        parts = [
            f"{self._raw.name or 'Measured curve'}: N against {self._test.kind}, {len(self._raw.x):,} points",
            "Corrections:\n" + paragraphs(self.corrections or ["None."], "  "),
            as_text(rows),
            paragraphs([f"Whole curve, RMS gap over the measured peak: {gaps}."]),
            paragraphs([*(f"{name} failed: {why}" for name, why in self.failures.items()), *self.cautions]),
        ]
        return "\n\n".join(part for part in parts if part)

    def _cautions(self, curves: Mapping[str, PredictedCurve]) -> list[str]:
        test, cautions = self._test, []
        if peak(test.x, test.N)[0] >= 0.98 * test.x[-1]:
            cautions.append(
                "The measured load is greatest where the record ends, so that is not a true peak."
            )
        if test.kind == "strain" and not test.specimen.is_stub:
            cautions.append(
                "The predicted strain is on the member's axis, the mean of two opposite faces. A gauge on "
                "one face also reads the bending; compare um or shortening instead."
            )
        if all(errors["stiffness"] > 100 * (1 / SOFT_RECORD - 1) for errors in self.errors.values()):
            cautions.append(
                "The record is much softer than predicted. If it includes the machine's own travel, "
                "the errors in deformation are not the model's."
            )
        for name, curve in curves.items():
            if curve.x[-1] < 0.98 * test.x[-1]:
                cautions.append(
                    f"{name} ends at {test.kind} = {curve.x[-1]:.3g}, {100 * curve.x[-1] / test.x[-1]:.0f} % "
                    "of the way along the record; its energy and whole-curve error stop there."
                )
            if curve.N.max() > 1.005 * up_to(curve.x, curve.N, test.x[-1])[1].max():
                cautions.append(f"{name} goes on to {curve.N.max():,.0f} kN after the record ends.")
            if curve.warnings:
                cautions.append(f"{name}: {curve.warnings}")
        return cautions


def compare(
    curve: CurveLike,
    specimen: Specimen,
    *,
    model: Models = None,
    keep: str | Collection[str] = (),
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    **settings: Any,
) -> Comparison:
    """Clean a measured curve and compare it with one model or a list of them.

    curve: a file, the result of `read_curve`, or a dict with N and one of strain, shortening and um.
    keep: what not to correct: "spikes", "noise", "slack" or "units".
    settings: as for `simulate`.
    """
    if not isinstance(specimen, Specimen):
        raise InputError(f"the specimen must be a cfst.Specimen, not {type(specimen).__name__}")
    models, chosen = labelled_models(model), make_settings(settings)
    raw = measured_curve(curve, sheet=sheet, columns=columns, units=units)
    test = prepare_curve(raw, specimen, keep=kept(keep))
    curves = {name: predict_curves([test], each, chosen)[0] for name, each in models.items()}
    if all(found.status != "ok" for found in curves.values()):
        raise InputError("; ".join(f"{name}: {found.message}" for name, found in curves.items()))
    return Comparison(raw, test, curves)
