"""Errors whose message is written for the user. `status` is what a results table shows."""

from collections.abc import Iterable
from typing import Any


class CfstError(ValueError):
    """Base of every error that cfst raises on purpose. `status` names its kind.

    Examples:
        >>> try:
        ...     cfst.Specimen(shape="circular", D=140, t=80, fy=355, fc=40)
        ... except cfst.CfstError as error:
        ...     print(error.status)
        invalid_input
    """

    status = "error"
    result: Any = None  # what was solved before the failure, if anything


class InputError(CfstError):
    """A value, name or file that cannot be right.

    Examples:
        >>> try:
        ...     cfst.get_model("zhuo")
        ... except cfst.InputError as error:
        ...     print(error.status)
        invalid_input
    """

    status = "invalid_input"


class NotCoveredError(CfstError):
    """A valid specimen that the chosen model, solver or formula has no answer for.

    Examples:
        >>> box = cfst.Specimen(shape="rectangular", D=150, B=150, t=4, fy=355, fc=40)
        >>> try:
        ...     cfst.capacity(box, method="cecs28")
        ... except cfst.NotCoveredError as error:
        ...     print(error.status)
        not_covered
    """

    status = "not_covered"


class LawError(CfstError):
    """A user's law or rule raised, or returned something unusable.

    Examples:
        >>> stub = cfst.Specimen(shape="circular", D=140, t=4, fy=355, fc=40)
        >>> broken = cfst.get_model("liang").replace(pressure=lambda specimen: "high")
        >>> try:
        ...     cfst.simulate(stub, model=broken)
        ... except cfst.LawError as error:
        ...     print(error.status)
        law_error
    """

    status = "law_error"


class ConvergenceError(CfstError):
    """The solver lost equilibrium before it reached the peak. `result` has the curve up to there.

    Examples:
        >>> cfst.ConvergenceError.status
        'no_convergence'
    """

    status = "no_convergence"


def unknown_name(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a misspelt name, with the nearest match and the full list."""
    import difflib

    choices = list(known)
    in_other_case = [choice for choice in choices if choice.lower() == str(name).lower()]
    close = in_other_case or difflib.get_close_matches(str(name), choices, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    return InputError(f"unknown {kind} {name!r}.{hint} Choose from: {', '.join(choices)}")


class UnknownIdError(InputError, KeyError):
    """No row has the id asked for. It is also a `KeyError`.

    Examples:
        >>> try:
        ...     cfst.run(cfst.paper_tests()[:2])["no such test"]
        ... except cfst.UnknownIdError as error:
        ...     print(isinstance(error, KeyError))
        True
    """

    def __str__(self) -> str:
        return str(self.args[0])
