"""The time and memory of each command of `waiting` on ten times its data."""

from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.timing import Comparison
from benchmarks.waiting import HOURS, b3vol, files
from benchmarks.waiting.processes import Command, peer, quickest


@files.kept(".csv")
def trades(path: Path, copies: int) -> None:
    """The same trades again in each earlier year."""
    header, _, rows = files.trades(files.HAS_REAL_DATA).read_bytes().partition(b"\n")
    year = int(rows[:4])
    with path.open("wb") as file:
        file.write(header + b"\n")
        for earlier in range(year - copies + 1, year + 1):
            file.write(rows.replace(b"%d-" % year, b"%d-" % earlier))


# Each gives the command for so many times the usual size.
WORK: dict[str, Callable[[int], Command]] = {
    "`measure` on 60 million trades": lambda n: b3vol("measure", trades(n), "--ticker", "PETR4"),
    "`measure` on 30,000 tickers": lambda n: b3vol("measure", files.closes(3000 * n, 3)),
    "`measure` on 1.5 million closes": lambda n: b3vol("measure", files.closes(30 * n, 5000)),
    "`measure` on 25,000 files": lambda n: b3vol("measure", files.daily_files(n, 2500), *HOURS),
    "`covariance` over ten years": lambda n: peer(
        "our_covariances", files.market_bars(100, 250 * n)
    ),
    "`forecast` for 4,000 tickers": lambda n: b3vol("forecast", files.closes(400 * n, 5000)),
    "`backtest` of 150 tickers": lambda n: b3vol("backtest", files.closes(15 * n, 2400)),
}


def comparisons() -> Iterator[Comparison]:
    for work, command in WORK.items():
        large, small = quickest(command(10), command(1), rounds=1)
        yield Comparison(work, "a tenth", large.seconds, small.seconds, 10)
        yield Comparison("Its memory", "a tenth", large.megabytes, small.megabytes, 10, "MB")
