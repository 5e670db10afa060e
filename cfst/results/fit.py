"""A fitted model, and how far to trust it."""

import math
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from cfst.output.exit_status import SOME_FAILED, SUCCESS
from cfst.output.targets import check_names
from cfst.output.workbench import workbench_sheet
from cfst.results.tabular import Tables, Tabular
from cfst_common.arrays import Array
from cfst_common.files import FilePath
from cfst_common.sheet import Records, Sheet
from cfst_common.units import Units, UnitsLike, get_units
from cfst_fibre.models.model import Model
from cfst_validation.curves.gap import rms_percent
from cfst_validation.fitting.evidence import Evidence
from cfst_validation.fitting.optimiser import Parameter
from cfst_validation.fitting.search import CrossValidation, Estimate
from cfst_validation.scoring.cautions import fitted_caution, own_laws_cautions, unmodelled_cautions
from cfst_validation.scoring.predictors import PEAKS, peak_kinds
from cfst_validation.scoring.statistics import summarise

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


SHOWN_REASONS = 5
SHOWN_CORRECTIONS = 10


class Fit(Tabular):
    """What `fit` found. Its tables are "predictions" (if there are peaks), "parameters" and "statistics".

    Attributes:
        model: the fitted model, which every function takes.
        parameters, standard_errors: by name; an error is infinite if the tests do not determine the value.
        flags: by name, for each parameter that is at a bound, not identifiable or poorly determined.
        corrections: every change made to each measured curve, by specimen.
        cautions: tests left out, and reasons to doubt the fit.

    Examples:
        >>> fitted = cfst.fit(cfst.paper_tests()[:10], parameters="fc_factor", model="han", folds=0)
        >>> "fc_factor" in fitted.model.parameters
        True
    """

    def __init__(
        self,
        start: Model,
        chosen: list[Parameter],
        evidence: Evidence,
        estimate: Estimate,
        held_out: CrossValidation | None,
        unusable: list[str],
        files: list[object],
    ) -> None:
        """`unusable` says why each curve that is not in `evidence` was left out."""
        self._unusable, self._files = unusable, files
        self._start, self._chosen, self._evidence = start, chosen, evidence
        self._estimate, self._held_out = estimate, held_out
        self._residuals = {"start": estimate.start_residuals, "fitted": estimate.misses.residuals}
        if held_out is not None:
            self._residuals["cross-validated"] = held_out.residuals
        self.model = estimate.model.replace(name=f"{start.name}-fitted")
        self.parameters = estimate.values
        self.standard_errors = estimate.errors
        self.flags = {name: flag for name, flag in estimate.flags.items() if flag}
        self.corrections = {test.specimen.id: list(test.notes) for test in evidence.curves}
        self.cautions = [*(f"Left out a curve. {why}" for why in unusable), *self._cautions()]

    @property
    def exit_status(self) -> int:
        return SOME_FAILED if self._unusable or self._estimate.failures else SUCCESS

    def statistics(self) -> list[dict[str, Any]]:
        """A record for each stage: "start", "fitted" and, if it was run, "cross-validated".

        Peaks have the statistics of `validate`. Curves have their count, and `rms`, the mean over them of
        the root-mean-square gap in % of the measured peak.
        """
        records = []
        for stage, residuals in self._residuals.items():
            record: dict[str, Any] = {"stage": stage}
            if self._evidence.rows:
                record |= vars(summarise(self._evidence.measured, self._evidence.peaks(residuals)))
            if self._evidence.curves:
                rms = rms_percent(self._evidence.gaps(residuals))
                rms = rms[np.isfinite(rms)]
                record |= {"curves": len(rms), "rms": float(rms.mean()) if len(rms) else math.nan}
            records.append(record)
        return records

    def predictions(self) -> list[dict[str, Any]]:
        """Each peak test with its measured value and its prediction at every stage."""
        evidence, misses, count = self._evidence, self._estimate.misses, len(self._evidence.rows)
        columns = {
            "id": evidence.rows.id,
            "source": evidence.rows.source,
            "measured": evidence.measured.tolist(),
            **{stage.replace("-", "_"): peaks.tolist() for stage, peaks in self._peaks().items()},
            "message": [self._estimate.unused.get(index, "") for index in range(count)],
            "unit": [PEAKS[kind][0] for kind in peak_kinds(evidence.rows)],
            "warnings": misses.warnings[:count],
            "warning_codes": misses.warning_codes[:count],
        }
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def save(self, path: FilePath, *, overwrite: bool = False) -> None:
        """Write the fitted model as a .toml file, which `model=` and `--model` open.

        A law that was defined in a notebook or a script is written beside it, as NAME_laws.py.
        """
        check_names(self._files, model=Path(path), overwrite=overwrite)
        self.model.save(path, overwrite=overwrite)

    def plot(
        self, *, path: FilePath | None = None, ax: "Axes | None" = None, units: UnitsLike = None
    ) -> "Figure":
        """The peaks and the first few curves, before and after. `ax` takes the first panel alone."""
        from cfst.output.plots.fitting import plot_fit

        self._check_output(path)
        models = {"start": self._start, "fitted": self.model}
        return plot_fit(self._evidence, self._peaks(), models, get_units(units), path=path, ax=ax)

    def _tables(self) -> Tables:
        peaks = {"predictions": lambda: workbench_sheet(self.predictions())} if self._evidence.rows else {}
        return {
            **peaks,
            "parameters": lambda: workbench_sheet(self._parameters()),
            "statistics": lambda: workbench_sheet(self.statistics()),
        }

    def _parameters(self) -> Records:
        return [
            {"parameter": p.name, "start": p.start, "fitted": self.parameters[p.name]}
            | {"std_error": self.standard_errors[p.name], "low": p.low, "high": p.high}
            | {"flag": self.flags.get(p.name, "")}
            for p in self._chosen
        ]

    def _printout(self, units: Units, max_rows: int) -> list[Sheet]:
        rows = []
        for p in self._chosen:
            row = {"parameter": p.name, "start": p.start, "fitted": self.parameters[p.name]}
            row |= {
                "std error": f"± {self.standard_errors[p.name]:.2g}",
                "bounds": f"{p.low:g} to {p.high:g}",
            }
            if self._held_out is not None:
                values = [fold[p.name] for fold in self._held_out.values]
                row["over the folds"] = f"{min(values):.3g} to {max(values):.3g}"
            rows.append(row | ({"flag": self.flags.get(p.name, "")} if self.flags else {}))
        changes = [f"  {name}: {note}" for name, notes in self.corrections.items() for note in notes]
        if len(changes) > SHOWN_CORRECTIONS:
            changes = [f"  {len(changes):,} were made to the curves; `corrections` lists them in Python."]
        return [
            Sheet.of_prose(self._headline()),
            workbench_sheet(rows),
            workbench_sheet(self.statistics()),
            Sheet.of_prose("Corrections:", *changes) if changes else Sheet(),
            Sheet.of_prose(*self.cautions),
        ]

    def _headline(self) -> str:
        used = [index for index in range(len(self._evidence)) if index not in self._estimate.unused]
        peaks = sum(index < len(self._evidence.rows) for index in used)
        counts = {"peak": peaks, "curve": len(used) - peaks}
        tests = " and ".join(f"{n:,} {word}{'s' if n > 1 else ''}" for word, n in counts.items() if n)
        folds = f"; {len(self._held_out.values)} folds of whole programmes" if self._held_out else ""
        return f"{self._start.name} fitted to {tests}{folds}"

    def _peaks(self) -> dict[str, Array]:
        """The predicted peaks at each stage."""
        return {stage: self._evidence.peaks(residuals) for stage, residuals in self._residuals.items()}

    def _cautions(self) -> list[str]:
        estimate, held_out = self._estimate, self._held_out
        reasons = Counter(estimate.unused.values()).most_common()
        cautions = [f"Left out {count:,} of the tests: {why}" for why, count in reasons[:SHOWN_REASONS]]
        if others := sum(count for _, count in reasons[SHOWN_REASONS:]):
            cautions.append(f"Left out {others:,} more, for other reasons.")
        if np.any(np.isnan(estimate.misses.residuals) & np.isfinite(estimate.start_residuals)):
            cautions.append(
                "The fitted model fails on a test, or ends a curve early, where the first did not."
            )
        if not estimate.converged or (held_out is not None and not held_out.converged):
            cautions.append("The search ran out of steps before it settled; try fewer parameters.")
        if caution := fitted_caution(self._start.name, self._start):
            cautions.append(caution)
        tests = self._evidence.rows, self._evidence.curve_rows
        cautions += [*unmodelled_cautions(*tests), *own_laws_cautions(*tests)]
        if count := sum(test.rig_removed for test in self._evidence.curves):
            cautions.append(
                f"The seating toe and the rig's flexibility were taken out of {count:,} of the curves."
            )
        if held_out is None:
            cautions.append(
                "Not cross-validated, which takes `folds` of two or more, and as many programmes in the "
                "column `source`. The fitted figures come from the tests that shaped the model, so they "
                "flatter it."
            )
            return cautions
        both = np.isfinite(held_out.residuals) & np.isfinite(estimate.start_residuals)
        weights = self._evidence.residual_weights[both]
        if weights @ np.abs(held_out.residuals[both]) >= weights @ np.abs(estimate.start_residuals[both]):
            cautions.append("On programmes left out, the fit does no better than the model it started from.")
        return cautions
