"""Making the next item on a second core while the first works on the last."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import TypeVar

import pyarrow as pa

Item = TypeVar("Item")
# A thread is not worth starting for a small file.
_WITHOUT_A_THREAD = 3


def prefetched(items: Iterable[Item]) -> Iterator[Item]:
    """Yield the same items in the same order, and raise where they would have raised.

    It helps if making them is work in Arrow or NumPy. Like those, it obeys OMP_NUM_THREADS, by
    which the workflow keeps a job to one core.
    """
    iterator = iter(items)
    yield from islice(iterator, _WITHOUT_A_THREAD if pa.cpu_count() > 1 else None)
    for item in islice(iterator, 1):
        with ThreadPoolExecutor(1) as pool:
            made = [item]
            while made:
                coming = pool.submit(list, islice(iterator, 1))
                yield from made
                made = coming.result()
