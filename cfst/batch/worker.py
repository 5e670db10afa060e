"""A local worker process: packed chunks come in on stdin, and solutions go out on stdout.

Started afresh, not forked, and without the caller's main script, which thus needs no `__main__` guard.
"""

import os
import pickle
import queue
import sys
import threading
from typing import Any, BinaryIO


def main() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    # Whatever a user's law prints must not land among the replies.
    os.dup2(2, 1)
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    outbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    requests = os.fdopen(os.dup(0), "rb")
    threading.Thread(target=_receive, args=(requests, inbox), daemon=True).start()
    threading.Thread(target=_send, args=(replies, outbox), daemon=True).start()

    # Import the solvers now, while the parent prepares the first chunk.
    import solvers.dispatch  # noqa: F401
    from cfst.batch.work import solve_packed

    while True:
        request = inbox.get()
        try:
            outbox.put(solve_packed(*request))
        except Exception as error:
            outbox.put(f"{type(error).__name__}: {error}")
        sys.stdout.flush()


def _receive(requests: BinaryIO, inbox: "queue.SimpleQueue[Any]") -> None:
    """The pipe closes when the parent ends, however it ends, and that ends us even in mid-chunk."""
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        os._exit(0)


def _send(replies: BinaryIO, outbox: "queue.SimpleQueue[Any]") -> None:
    try:
        while True:
            # Protocol 5 streams the arrays from their own memory, with no copy in between.
            pickle.dump(outbox.get(), replies, protocol=5)
            replies.flush()
    finally:
        os._exit(0)
