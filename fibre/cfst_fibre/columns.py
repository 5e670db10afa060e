"""One specimen's fields, or a batch's, under the same names, so that one formula or rule serves both."""

from collections.abc import Callable, Hashable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from cfst_common.arrays import AnyArray
from cfst_fibre.fields import DEFAULTS


class Columns:
    """Each field is an attribute. `given` has those that are not at their default throughout."""

    def __init__(self, given: dict[str, Any]) -> None:
        self.given = given
        vars(self).update(given)

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...

    def has(self, *names: str) -> bool:
        """False if no row gives any of these fields, so that work on them can be skipped."""
        return not self.given.keys().isdisjoint(names)


for _name, _default in DEFAULTS.items():
    setattr(Columns, _name, _default)


def constant(value: Any, count: int) -> AnyArray:
    column = np.empty(count, dtype=object if isinstance(value, str) else type(value))
    column.fill(value)
    return column


def known(number: Any) -> Any:
    return number == number


def absent(number: Any) -> Any:
    return number != number


def either(condition: Any, chosen: Any, otherwise: Any) -> Any:
    """np.where that leaves plain numbers plain."""
    if isinstance(condition, np.ndarray):
        return np.where(condition, chosen, otherwise)
    return chosen if condition else otherwise


def lesser(a: Any, b: Any) -> Any:
    return np.minimum(a, b) if isinstance(a, np.ndarray) else min(a, b)


def greater(a: Any, b: Any) -> Any:
    return np.maximum(a, b) if isinstance(a, np.ndarray) else max(a, b)


def per_value(function: Callable[[Any], Any], values: Any, dtype: type = object) -> Any:
    """`function` of a word, or of each word in a column; it is called once for each distinct one."""
    if not isinstance(values, np.ndarray):
        return function(values)
    words = values.tolist()
    answers = {word: function(word) for word in set(words)}
    return np.fromiter(map(answers.__getitem__, words), dtype, len(words))


def rows_by_key(keys: Iterable[Hashable]) -> dict[Any, AnyArray]:
    """The row numbers that share each key, in order of first appearance."""
    found: dict[Any, list[int]] = {}
    for row, key in enumerate(keys):
        found.setdefault(key, []).append(row)
    return {key: np.array(rows) for key, rows in found.items()}
