"""How a command ends."""

SUCCESS = 0
SOME_FAILED = 1
NOTHING_RUN = 2
INTERRUPTED = 130


def status_of_rows(solved: int, count: int) -> int:
    if not solved:
        return NOTHING_RUN
    return SOME_FAILED if solved < count else SUCCESS
