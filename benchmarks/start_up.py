"""`b3vol measure` on one small day, where starting is all of the work."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.runs import B3VOL, small_files
from benchmarks.timing import Comparison, best_times

_IMPORTS = "import numba, pandas, pyarrow"


def comparisons() -> Iterator[Comparison]:
    run = partial(subprocess.run, check=True, capture_output=True)
    with tempfile.TemporaryDirectory() as folder:
        day, _ = small_files(Path(folder))
        ours, theirs = best_times(
            partial(run, [B3VOL, "measure", day]), partial(run, [sys.executable, "-c", _IMPORTS])
        )
    yield Comparison("`measure` on one small day", f"`{_IMPORTS}`", ours, theirs, 1.5)
