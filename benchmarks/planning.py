"""A dry run of the whole market. Planning opens no file, so the files are empty."""

import re
from collections.abc import Iterator
from datetime import date

from b3vol.data.hours import trading_days
from benchmarks.runs import Run
from benchmarks.timing import Comparison


def comparisons() -> Iterator[Comparison]:
    studies = {paper: {"paper": paper} for paper in ("araujo2015", "contest")}
    run = Run("planning", studies, tickers=[f"T{number:03d}" for number in range(100)])
    for day in trading_days(date(2010, 1, 1), date(2019, 12, 31)):
        (run.folder / "files" / f"NEG_{day:%Y%m%d}.zip").touch()
    seconds = run.seconds("--dry-run")
    jobs = int(re.findall(r"^total +(\d+)", run.output, re.MULTILINE)[-1])
    yield Comparison(
        f"Planning 100 tickers over 10 years, {jobs:,} jobs", "a minute", seconds, 60, 1
    )
