"""Time and memory at ten times the trades per day, and at ten times the days."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from pathlib import Path

from b3vol.settings.market import Market
from benchmarks.runs import Run, simulated_files
from benchmarks.timing import Comparison

_STUDIES = {"araujo2015": {"paper": "araujo2015", "null_days": 0, "rrtscov": {"slow": 50}}}
_BY_DAY = ("ingest", "clean", "estimate")


def comparisons() -> Iterator[Comparison]:
    month = partial(Market, start=date(2014, 5, 1), end=date(2014, 5, 31), seed=1)
    usual, dense = (
        simulated_files(f"month_{n}", month(trades_per_day=n)) for n in (38_000, 380_000)
    )
    (time, _), (more_time, memory) = _measure(usual), _measure(dense)
    yield Comparison("A month of 380,000 trades a day", "38,000", more_time, time, 10)
    yield Comparison("Its largest job", "1 GB", max(memory.values()), 1000, 1, "MB")

    market = Market(start=date(2004, 1, 1), end=date(2025, 12, 31), seed=1, trades_per_day=2000)
    files = simulated_files("years", market)
    (time, before), (more_time, after) = _measure(files[:535]), _measure(files[:5350])
    yield Comparison("5,350 days of 2,000 trades", "535 days", more_time, time, 10)
    more, less = (max(peaks[stage] for stage in _BY_DAY) for peaks in (after, before))
    yield Comparison("Its largest job on trades", "535 days", more, less, 1.1, "MB")
    yield Comparison("Its largest job of all", "1 GB", max(after.values()), 1000, 1, "MB")


def _measure(files: list[Path]) -> tuple[float, dict[str, int]]:
    run = Run("growth", _STUDIES, batch="year").add(files)
    return run.seconds(), {stage: max(mb for _, mb in jobs) for stage, jobs in run.jobs().items()}
