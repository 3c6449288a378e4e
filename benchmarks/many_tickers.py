"""The study of risk on a hundred tickers' bars, from their file to the report."""

import sys
from collections.abc import Iterator

from benchmarks.covariances import TICKERS, year_of_bars
from benchmarks.runs import Run
from benchmarks.timing import Comparison


def comparisons() -> Iterator[Comparison]:
    hours = {"open": "10:00", "close": "17:00"}
    run = Run("many", {"risk": {"paper": "risk"}}, tickers=[], hours=hours, stamp="end")
    year_of_bars()[1].to_parquet(run.folder / "files" / "bars.parquet")
    seconds = run.seconds()
    print(f"  the run took {seconds:.0f} s: {run.jobs()}", file=sys.stderr)
    largest = max(memory for jobs in run.jobs().values() for _, memory in jobs)
    work = f"The study of risk, {TICKERS} tickers over a year: its largest job"
    yield Comparison(work, "1 GB", largest, 1000, 1, "MB")
