"""Progress of long loops, on standard error: as lines in a job's log, or as a bar on a terminal."""

import sys
from collections.abc import Iterable, Iterator, Sized
from contextlib import suppress
from contextvars import ContextVar
from time import monotonic
from typing import Literal, TypeVar

Item = TypeVar("Item")
Display = Literal["none", "log", "bar"]
# A call from Python shows nothing. A command or a job sets this for its own process.
DISPLAY: ContextVar[Display] = ContextVar("display", default="none")
_BETWEEN_LINES, _BEFORE_A_BAR = 10, 2
_STARTED = monotonic()


def progress(items: Iterable[Item], what: str, total: int | None = None) -> Iterable[Item]:
    """Yield the items, and show how many are done once the wait is long enough to wonder."""
    total = len(items) if isinstance(items, Sized) else total
    if DISPLAY.get() == "log":
        return _logged(items, what, total)
    return _with_bar(items, what, total) if DISPLAY.get() == "bar" and total != 1 else items


def _logged(items: Iterable[Item], what: str, total: int | None) -> Iterator[Item]:
    last = monotonic()
    for done, item in enumerate(items, 1):
        yield item
        if monotonic() - last > _BETWEEN_LINES:
            last = monotonic()
            # A full disk or a closed pipe should not stop the work.
            with suppress(OSError):
                of_total = f" of {total}" if total else ""
                print(f"{what}: {done}{of_total} done", file=sys.stderr, flush=True)


def _with_bar(items: Iterable[Item], what: str, total: int | None) -> Iterator[Item]:
    iterator, started = iter(items), monotonic()
    for done, item in enumerate(iterator, 1):
        yield item
        # A short loop gets no bar even in a long run, or thousands of files would each flash one.
        if monotonic() > max(_STARTED + _BEFORE_A_BAR, started + _BEFORE_A_BAR / 4):
            from tqdm import tqdm

            yield from tqdm(iterator, what, total, leave=False, initial=done, unit="")
