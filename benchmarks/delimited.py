"""`b3vol measure` on a large text file, as a whole process."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd

from b3vol.data.simulation.market import independent_days
from b3vol.settings.market import Market
from benchmarks.runs import B3VOL, trades_frame
from benchmarks.timing import Comparison, best_times

TRADES = 2_000_000
_BRAZILIAN = {"sep": ";", "decimal": ",", "date_format": "%d/%m/%Y %H:%M:%S,%f"}


def comparisons() -> Iterator[Comparison]:
    with tempfile.TemporaryDirectory() as folder:
        iso, brazilian, large = (Path(folder, f"SIM1_{name}.csv") for name in "abc")
        trades = _trades()
        trades.to_csv(iso, index=False)
        trades.to_csv(brazilian, index=False, **_BRAZILIAN)
        header, _, rows = iso.read_bytes().partition(b"\n")
        with large.open("wb") as file:
            file.write(header + b"\n")
            for year in range(10):
                file.write(rows.replace(b"2014-", b"%d-" % (2004 + year)))
        script = f"import pandas; pandas.read_csv({str(iso)!r}, parse_dates=['time'])"
        ours, day_first, theirs = best_times(
            partial(peak_megabytes, B3VOL, "measure", iso),
            partial(peak_megabytes, B3VOL, "measure", brazilian),
            partial(peak_megabytes, sys.executable, "-c", script),
            rounds=3,
        )
        memory = [peak_megabytes(B3VOL, "measure", path) for path in (large, iso)]
    yield Comparison("`measure` on two million trades", "`pandas.read_csv`", ours, theirs, 3)
    yield Comparison("The same, day first with decimal commas", "ISO", day_first, ours, 1.3)
    yield Comparison("Its memory on twenty million", "two million", memory[0], memory[1], 1.1, "MB")


def _trades() -> pd.DataFrame:
    days = independent_days(Market(seed=1, trades_per_day=70_000), "delimited", 40)
    dates = pd.bdate_range("2014-08-01", periods=40)
    frames = [trades_frame(date, day) for date, (_, day) in zip(dates, days, strict=True)]
    return pd.concat(frames)[:TRADES]


def peak_megabytes(*command: str | Path) -> float:
    """Run it, through a small process, as a child starts with its parent's peak."""
    wrapper = (
        "import resource, subprocess, sys; "
        "subprocess.run(sys.argv[1:], check=True, capture_output=True); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    kilobytes = subprocess.check_output([sys.executable, "-S", "-c", wrapper, *command])
    return int(kilobytes) / 1e3
