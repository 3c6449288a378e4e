"""A line on standard error, which is a job's log, every few seconds of a long loop."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from time import monotonic
from typing import TypeVar

Item = TypeVar("Item")
_SECONDS = 10


def progress(items: Iterable[Item], what: str) -> Iterator[Item]:
    last = monotonic()
    for done, item in enumerate(items, 1):
        yield item
        if monotonic() - last > _SECONDS:
            last = monotonic()
            total = f" of {len(items)}" if isinstance(items, Sequence) else ""
            with suppress(OSError):
                print(f"{what}: {done}{total} done", file=sys.stderr, flush=True)
