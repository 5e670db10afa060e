"""The trial of docs/theory/fitting.md."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from pandas import DataFrame

import cfst
from cfst_fibre.models.scatter import Intervals
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.fitting.anchoring import anchor_on
from cfst_validation.fitting.calibration import Calibration, deal
from cfst_validation.fitting.calibration_2 import calibrate_2
from cfst_validation.scoring.curve_scores import CurveSet
from cfst_validation.scoring.predictors import predict
from docs.generate.markdown import markdown_table

_DRAWS = 5


def _trials(fit: Calibration, count: int) -> Iterator[dict[str, object]]:
    """A record for each prediction, by a model anchored on `count` other tests of its programme."""
    rng = np.random.default_rng(1)
    sources, solved = np.array([test.source for test in fit.tests]), np.isfinite(fit.predicted)
    for source in np.unique(sources):
        own = np.flatnonzero((sources == source) & solved)
        if len(own) <= 3:
            continue
        fold = fit.fold[own[0]]
        before = fit.intervals(fit.fold != fold)
        base = replace(fit.without[fold], _scatter=Intervals(before))
        for _ in range(_DRAWS):
            anchors, others = np.split(rng.permutation(own), [count])
            model = anchor_on([fit.tests[i] for i in anchors], base).model
            found = predict([fit.tests[i] for i in others], model=model)
            for i, predicted in zip(others, found.predicted, strict=True):
                group = fit.tests[i].family, fit.tests[i].member_type
                record: dict[str, object] = {"group": " ".join(group) + "s", "source": source}
                for stage, value, (low, high) in (
                    ("before", fit.predicted[i], before[group]),
                    ("after", predicted, model._scatter.ratios[group]),
                ):
                    record[f"error {stage}"] = 100 * abs(value / fit.measured[i] - 1)
                    record[f"width {stage}"] = 100 * (high - low)
                    record["covered"] = 100 * (low <= fit.measured[i] / value <= high)
                yield record


def _row(name: str, trials: DataFrame) -> list[object]:
    mean = trials.mean(numeric_only=True)
    errors = (f"{mean[f'error {stage}']:.1f} %" for stage in ("before", "after"))
    shares = (f"{mean[key]:.0f} %" for key in ("width before", "width after", "covered"))
    return [name, trials["source"].nunique(), int(trials["error after"].isna().sum()), *errors, *shares]


def generate(figures: Path, database: list[Specimen] | None) -> dict[str, str]:
    if database is None:
        return {}
    tests, curves = [s for s in database if s.N_test or s.M_test], CurveSet(cfst.measured_tests().tests)
    fit = calibrate_2(tests, curves, *deal(tests, curves, 10, 0))
    one, three = (DataFrame(_trials(fit, count)) for count in (1, 3))
    rows = [_row("All, on one test", one), _row("**All, on three tests**", three)]
    rows += [_row(f"{name}, on three".capitalize(), trials) for name, trials in three.groupby("group")]
    header = (
        "Predicted",
        "Programmes",
        "Unsolved",
        "Error before",
        "After",
        "Width before",
        "After",
        "Covered",
    )
    return {"anchoring-trial": markdown_table(header, rows)}
