"""What a run says while it works. All of it goes to stderr."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


@contextmanager
def progress_bar(done: int, total: int, shown: bool | None) -> Iterator[Callable[[int], object]]:
    """Gives the function to call with each further count. With `shown` None, only a terminal gets a bar."""
    if shown is None:
        shown = sys.stderr is not None and sys.stderr.isatty()
    if not shown:
        yield lambda count: None
        return
    from tqdm import tqdm

    with tqdm(
        total=total, initial=done, unit=" specimens", leave=False, dynamic_ncols=True, smoothing=0.1
    ) as bar:
        yield bar.update
