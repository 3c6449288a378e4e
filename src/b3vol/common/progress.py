"""Progress of long loops, written to standard error, which is a job's log."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from time import monotonic
from typing import TypeVar

Item = TypeVar("Item")
_SECONDS = 10


def progress(items: Iterable[Item], what: str) -> Iterator[Item]:
    """Yield the items, and every ten seconds print how many are done."""
    last = monotonic()
    for done, item in enumerate(items, 1):
        yield item
        if monotonic() - last > _SECONDS:
            last = monotonic()
            total = f" of {len(items)}" if isinstance(items, Sequence) else ""
            # A full disk or a closed pipe should not stop the work.
            with suppress(OSError):
                print(f"{what}: {done}{total} done", file=sys.stderr, flush=True)
