"""Users' functions run in the thread that started the batch, so they need not be thread-safe."""

from collections.abc import Callable
from contextvars import ContextVar
from functools import partial, wraps
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

# Set in each solver thread: it has the starting thread make a call, and gives back the result.
relay: ContextVar[Callable[[Callable[[], Any]], Any] | None] = ContextVar("relay", default=None)


def runs_users_code(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """Mark a function that calls a user's law or rule."""

    @wraps(function)
    def relayed(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Value:
        call, send = partial(function, *arguments, **keywords), relay.get()
        return call() if send is None else send(call)

    return relayed
