"""Using a second core, in ways that change neither the results nor their order.

Threads help where the work is in Arrow, NumPy or a kernel. Like Arrow, these obey OMP_NUM_THREADS,
by which the workflow keeps a job to one core.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import islice
from typing import TypeVar

import pyarrow as pa

Item = TypeVar("Item")
Result = TypeVar("Result")
# The first items need no thread, so that small work starts none.
_WITHOUT_A_THREAD = 3
# More would only wait for each other's Python code.
_THREADS = 2


def prefetched(items: Iterable[Item]) -> Iterator[Item]:
    """Make each item while the last is being used. An error is raised in its item's place."""
    iterator = iter(items)
    yield from _first(iterator)
    for item in islice(iterator, 1):
        with ThreadPoolExecutor(1) as pool:
            made = [item]
            while made:
                coming = pool.submit(list, islice(iterator, 1))
                yield from made
                made = coming.result()


def parallel_map(function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """Like `map`. Unlike an executor's, it holds only a few items at a time."""
    iterator = iter(items)
    yield from map(function, _first(iterator))
    with ThreadPoolExecutor(_THREADS) as pool:
        coming: deque[Future[Result]] = deque()
        for item in iterator:
            coming.append(pool.submit(function, item))
            if len(coming) > _THREADS:
                yield coming.popleft().result()
        yield from (result.result() for result in coming)


def _first(iterator: Iterator[Item]) -> Iterator[Item]:
    """The items that get no thread: the first few, or all of them on one core."""
    return islice(iterator, _WITHOUT_A_THREAD if pa.cpu_count() > 1 else None)
