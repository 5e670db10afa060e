"""The capacity factors that a formula or a fibre model deserves, and the reliability of given ones."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from cfst.reading.specimens import TableLike, as_batch, as_rows
from cfst.results.reliability import REASONS_SHOWN, Reliability, checked_target
from cfst_common.errors import InputError
from cfst_fibre.models.lookup import get_model
from cfst_validation.codes import get_method
from cfst_validation.reliability.analysis import analyse
from cfst_validation.reliability.input_scatter import InputScatter
from cfst_validation.reliability.resistance import Predictor
from cfst_validation.reliability.variables import checked_cov
from cfst_validation.scoring.cautions import fitted_caution


def reliability(
    tests: TableLike | None = None,
    *,
    method: str | None = None,
    model: Any = None,
    beta: float = 3.04,
    phi: float | None = None,
    phi_c: float | None = None,
    factored: bool = False,
    cov: Mapping[str, float] | None = None,
    vrt: str = "moments",
    samples: int = 200,
    seed: int = 0,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
) -> Reliability:
    """Calibrate a design `method` or a fibre `model` on tests, after Kang, Uy, Tao & Hicks 2015.

    Args:
        tests: A table's path, a DataFrame or a list of specimens; by default the bundled tests.
        method: A design formula's name.
        model: A fibre model, in place of a method; by default the default model.
        beta: The target reliability index of the resistance alone; 3.04 is 0.8 × 3.8.
        phi: The factor on the steel. If it is left out, it is calibrated.
        phi_c: The same for the concrete. With both given, the result is the β that they reach.
        factored: Whether to fix both at the method's own values.
        cov: Changes to the coefficients of variation of fy, fc, D, B, t and L.
        vrt: How the inputs' scatter is carried to the resistance: "moments" or "monte-carlo".
        samples: Monte Carlo samples for each test, drawn from `seed`.
        sheet: As in `read_specimens`, and so are `columns` and `units`.

    Returns:
        The factors and β for each type of member, and each test's own error and β.

    Examples:
        >>> round(cfst.reliability(method="as5100").groups["circular stubs"].phi, 2)
        0.86
    """
    if method is not None and model is not None:
        raise InputError("give a model or a method, not both")
    if method is None:
        model = get_model(model)
    name = f"{model.name} (fibre)" if method is None else get_method(method).name
    target = checked_target(method, beta, factored, phi, phi_c)
    scatter = InputScatter(cov=checked_cov(cov), vrt=vrt, samples=samples, seed=seed)
    batch = as_batch(as_rows(tests, sheet=sheet, columns=columns, units=units))
    analysis = analyse(batch, Predictor(method=method, model=model), scatter, target)
    if not analysis.results:
        reasons = Counter(analysis.rows["message"].tolist()).most_common(REASONS_SHOWN)
        causes = "; ".join(f"{message} ({count:,} of {len(batch):,} rows)" for message, count in reasons)
        raise InputError(f"no type of member has enough tests: {causes or 'there are no rows'}")
    caution = "" if method else fitted_caution(model.name, model)
    return Reliability(analysis, name, scatter, target, caution, getattr(tests, "path", tests))
