"""One measured curve beside its predictions."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from cfst.output.exit_status import SOME_FAILED, SUCCESS
from cfst.output.workbench import workbench_sheet
from cfst.results.curve_analysis import CurveAnalysis, measure_unit
from cfst.results.tabular import Tables, Tabular
from cfst_common.arrays import AnyArray, Array
from cfst_common.cautions import WARNING_SEPARATOR, Caution, Notes
from cfst_common.files import FilePath
from cfst_common.sheet import Sheet, stacked
from cfst_common.units import Units, UnitsLike, get_units
from cfst_validation.curves.cycles import report_measures
from cfst_validation.curves.gap import shared_rms_percent
from cfst_validation.curves.measured import MeasuredCurve
from cfst_validation.curves.measures import (
    NEARLY_ALL,
    Measure,
    as_far_as,
    measures,
    peak,
    travel,
    up_to,
)
from cfst_validation.curves.prediction import CurveTest, PredictedCurve, outcome_columns, shares_reached
from cfst_validation.curves.preparation import holds_rig

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


_STRAIN_UNITS = {"N_max": "kN", "deformation_peak": "mm/mm", "stiffness": "kN", "energy": "kJ/m"}
_LENGTH_UNITS = {"N_max": "kN", "deformation_peak": "mm", "stiffness": "kN/mm", "energy": "J"}
SOFT_RECORD = 0.6
# A prediction that rises by more than this after its record ends is pointed out.
STILL_RISING = 1.005
MEASURED = "measured"
ENDS_EARLY = Caution(
    "ends_early",
    "{name} ends at {kind} = {end:.3g}, {percent:.0f} % of the way along the record; its energy and "
    "whole-curve error stop there.",
)


class Comparison(Tabular):
    """What `compare` found. Its tables are "measures", "curves", "cycles" and "warnings".

    Attributes:
        measured: the cleaned curve, as arrays named after its deformation and its load, such as strain and N.
        predicted: the same for each model that solved; `failures` says why any other did not.
        errors: for each model, 100 (predicted − measured)/measured of each measure in `table()`; and
            `curve`, the root-mean-square gap in % of the measured peak.
        analyses: the backbone, landmarks and cycles of "measured" and of each model, as from `analyse_curve`.
        corrections: every change made to the measured curve.
        warnings, warning_codes: for each model, a list of the warnings on its prediction, and their codes.
        cautions: what to bear in mind when reading the errors.

    Examples:
        >>> test = cfst.measured_tests()["han-2005_CA5-1"]
        >>> figure = cfst.compare(test.curve, test.specimen, model="han").plot()
    """

    def __init__(
        self,
        raw: MeasuredCurve,
        test: CurveTest,
        curves: Mapping[str, PredictedCurve],
        *,
        is_stub: bool,
        files: list[object],
    ) -> None:
        self._raw, self._test, self._is_stub, self._files = raw, test, is_stub, files
        self._solved = {name: curve for name, curve in curves.items() if curve.status == "ok"}
        solved = {name: (curve.x, curve.N) for name, curve in self._solved.items()}
        self._measures = {name: _measures(test, curve) for name, curve in solved.items()}
        self.measured: dict[str, Array] = {test.kind: test.x, test.load: test.N}
        self.predicted = {name: {test.kind: x, test.load: N} for name, (x, N) in solved.items()}
        self.failures = {name: curve.message for name, curve in curves.items() if name not in solved}
        self.errors = {
            name: {key: measure.error for key, measure in self._measures[name].items()}
            | {"curve": shared_rms_percent((test.x, test.N), curve)}
            for name, curve in solved.items()
        }
        self.analyses = {
            name: CurveAnalysis(
                test.kind, *as_far_as(*curve, travel(test.x)[-1]), name=name, L=test.specimen.L
            )
            for name, curve in {MEASURED: (test.x, test.N), **solved}.items()
        }
        self.corrections = list(test.notes)
        self._outcomes, self._ending_early = _outcomes(test, curves)
        self.warnings: dict[str, list[str]] = {}
        self.warning_codes: dict[str, list[str]] = {}
        for row, name in enumerate(curves):
            sentences = self._outcomes["warnings"][row]
            self.warnings[name] = sentences.split(WARNING_SEPARATOR) if sentences else []
            self.warning_codes[name] = self._outcomes["warning_codes"][row].split()
        self.cautions = self._cautions()

    @property
    def exit_status(self) -> int:
        return SOME_FAILED if self.failures else SUCCESS

    def table(self) -> list[dict[str, Any]]:
        """A record for each model and measure: unit, measured, predicted and error (%)."""
        records = []
        for key in next(iter(self.errors.values())):
            unit, factor = self._unit(key)
            for name, found in self._measures.items():
                pair = found.get(key, Measure(math.nan, math.nan))
                values = {"measured": factor * pair.measured, "predicted": factor * pair.predicted}
                records.append(
                    {"measure": key, "unit": unit, "model": name, **values, "error": self.errors[name][key]}
                )
        return records

    def plot(
        self, *, path: FilePath | None = None, ax: "Axes | None" = None, units: UnitsLike = None
    ) -> "Figure":
        """The measured curve over the predictions, with the record as read where that differs.

        Args:
            path: a .png, .svg or .pdf file to save to.
            ax: takes the curves alone, without a cyclic test's panels of energy, damping and stiffness.
            units: "si", "us" or "us-in".
        """
        from cfst.output.plots.comparison import plot_comparison
        from cfst.output.plots.cycles import beside_cycles

        self._check_output(path)
        if ax is None and len(self.analyses[MEASURED].cycles) > 1:
            loops = {"" if name == MEASURED else name: found.cycles for name, found in self.analyses.items()}
            ax = beside_cycles(loops, self.analyses[MEASURED].units, get_units(units))
        return plot_comparison(self._raw, self._test, self._solved, get_units(units), path=path, ax=ax)

    def _unit(self, measure: str) -> tuple[str, float]:
        test = self._test
        if test.load != "N":
            return measure_unit(measure, test.kind, test.specimen.L)
        return (_STRAIN_UNITS if test.kind == "strain" else _LENGTH_UNITS).get(measure, ""), 1.0

    def _tables(self) -> Tables:
        return {
            "measures": lambda: workbench_sheet(self.table()),
            "curves": self._curves,
            "cycles": self._cycles,
            "warnings": lambda: workbench_sheet(self._outcomes),
        }

    def _curves(self) -> Sheet:
        curves = stacked("curve", {MEASURED: self.measured, **self.predicted})
        return workbench_sheet(curves, self.analyses[MEASURED].units)

    def _cycles(self) -> Sheet:
        loops = [{"curve": name, **loop} for name, found in self.analyses.items() for loop in found._cycles()]
        return workbench_sheet(sorted(loops, key=lambda loop: loop["cycle"]), self.analyses[MEASURED].units)

    def _printout(self, units: Units, max_rows: int) -> list[Sheet]:
        test, gaps = self._test, [f"{name} {errors['curve']:.1f} %" for name, errors in self.errors.items()]
        title, loops = self._raw.name or "Measured curve", self._cycles()
        shown = ("cycle", "curve", "deformation_max", "energy", "damping", "secant_stiffness")
        return [
            Sheet.of_prose(f"{title}: {test.load} against {test.kind}, {len(self._raw.x):,} points"),
            Sheet.of_prose("Corrections:", *(f"  {note}" for note in self.corrections or ["None."])),
            workbench_sheet([record for record in self.table() if record["measure"] != "curve"]),
            loops.only(shown) if len(loops) else loops,
            Sheet.of_prose(f"Whole curve, RMS gap over the measured peak: {', '.join(gaps)}."),
            Sheet.of_prose(*(f"{name} failed: {why}" for name, why in self.failures.items()), *self.cautions),
        ]

    def _cautions(self) -> list[str]:
        test, cautions = self._test, []
        if not test.cyclic and peak(test.x, test.N)[0] >= NEARLY_ALL * test.x[-1]:
            cautions.append(
                "The measured load is greatest where the record ends, so that is not a true peak."
            )
        if test.kind == "strain" and not self._is_stub:
            cautions.append(
                "The predicted strain is on the member's axis, the mean of two opposite faces. A gauge on "
                "one face also reads the bending; compare um or shortening instead."
            )
        if test.load == "H" and test.specimen.drifts:
            cautions.append(
                "The prediction follows the record's own path, in place of the specimen's drifts."
            )
        if test.cyclic:
            cautions.append("No measured cyclic test has been used to check the predicted loops.")
        if all(errors["stiffness"] > 100 * (1 / SOFT_RECORD - 1) for errors in self.errors.values()):
            removable = holds_rig(self._raw, test.specimen) and not test.rig_removed
            cautions.append(
                "The record is much softer than predicted. If it includes the machine's own travel, "
                "the errors in deformation are not the model's."
                + (" --remove-rig (remove_rig=True) takes that travel out." if removable else "")
            )
        for name, curve in self._solved.items():
            if name in self._ending_early:
                cautions.append(self._ending_early[name])
            if (
                not test.cyclic
                and curve.N.max() > STILL_RISING * up_to(curve.x, curve.N, test.x[-1])[1].max()
            ):
                unit = "kN·m" if test.load == "M" else "kN"
                cautions.append(f"{name} goes on to {curve.N.max():,.0f} {unit} after the record ends.")
            if curve.warnings:
                cautions.append(f"{name}: {curve.warnings}")
        return cautions


def _outcomes(
    test: CurveTest, curves: Mapping[str, PredictedCurve]
) -> tuple[dict[str, AnyArray], dict[str, str]]:
    """Columns of each model's status and warnings, and the sentence for each whose curve ends early."""
    names, found, notes = np.array(list(curves), dtype=object), list(curves.values()), Notes()
    shares = shares_reached(found, [test] * len(found))
    ends = np.array([curve.x[-1] if curve.status == "ok" else math.nan for curve in found])
    notes.warn(shares < NEARLY_ALL, ENDS_EARLY, name=names, kind=test.kind, end=ends, percent=100 * shares)
    columns = {"model": names, **outcome_columns(found)}
    notes.write_to(columns)
    sentences: dict[str, str] = {}
    for remark in notes.remarks:
        sentences |= dict(zip(names[remark.rows], remark.sentences(), strict=True))
    return columns, sentences


def _measures(test: CurveTest, predicted: tuple[Array, Array]) -> dict[str, Measure]:
    measured = test.x, test.N
    if test.load == "N":
        return measures(measured, predicted)
    predicted = as_far_as(*predicted, travel(test.x)[-1])
    theirs, ours = (report_measures(*curve, test.load) for curve in (measured, predicted))
    shared, load = as_far_as(*measured, travel(predicted[0])[-1])
    theirs["energy"] = float(np.trapezoid(load, shared))
    return {key: Measure(theirs[key], ours[key]) for key in theirs}
