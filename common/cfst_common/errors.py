"""Errors whose message is written for the user. `status` is what a results table shows."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    pass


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
    """A value, name or file that cannot be right."""

    status = "invalid_input"


class NotCoveredError(CfstError):
    """A valid specimen that the chosen model, solver or formula has no answer for."""

    status = "not_covered"


class LawError(CfstError):
    """A user's law or rule raised, or returned something unusable."""

    status = "law_error"


class ConvergenceError(CfstError):
    """The solver lost equilibrium before it reached the peak."""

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
    """A KeyError to Python code, and a plain message to the command line."""

    def __str__(self) -> str:
        return str(self.args[0])
