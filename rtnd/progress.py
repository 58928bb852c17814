"""Progress as occasional log lines, which stay readable when several jobs share a terminal."""

import logging
from collections.abc import Callable
from itertools import count
from time import monotonic
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
INTERVAL_S = 10.0
log = logging.getLogger("rtnd")


class Progress:
    def __init__(self) -> None:
        self._told_at = monotonic()

    def tell(self, message: str) -> None:
        if monotonic() - self._told_at >= INTERVAL_S:
            self._told_at = monotonic()
            log.info(message)


def counted(work: Callable[[Item], Result], total: int, what: str) -> Callable[[Item], Result]:
    """The same work, telling how many of its items are done."""
    progress, done = Progress(), count(1)

    def work_and_tell(item: Item) -> Result:
        result = work(item)
        progress.tell(f"{what}: {next(done):,} of {total:,}")
        return result

    return work_and_tell
