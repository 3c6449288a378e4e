"""Where users wait: whole commands on long histories, many tickers and many files.

Each is timed beside a peer, after checking that the two give the same numbers.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.runs import B3VOL
from benchmarks.timing import Comparison
from benchmarks.waiting import files
from benchmarks.waiting.processes import Command, peer, quickest

HOURS = ("--open", "10:00", "--close", "17:00")
# The loop over `arch` would take minutes at every origin, so it takes every tenth.
_STEP = 10


def b3vol(*arguments: str | Path) -> Command:
    return [B3VOL, *arguments]


def comparisons() -> Iterator[Comparison]:
    for part in (_trades, _closes, _files, _covariances, _forecasts, _backtests):
        yield from part()


def _trades() -> Iterator[Comparison]:
    path = files.trades(files.HAS_REAL_DATA)
    ours, theirs = quickest(b3vol("measure", path, "--ticker", "PETR4"), peer("read_trades", path))
    # Ours leaves out the trades after the close.
    assert 0.97 < ours.table().trades.sum() / int(theirs.output) <= 1
    whose = "real" if files.HAS_REAL_DATA else "simulated"
    work = f"`measure` on {int(theirs.output) / 1e6:.1f} million {whose} trades in one CSV"
    yield Comparison(work, "only reading it with `pyarrow.csv`", ours.seconds, theirs.seconds, 2)
    yield Comparison("Its memory", "the same", ours.megabytes, theirs.megabytes, 1, "MB")


def _closes() -> Iterator[Comparison]:
    many, few, long = files.closes(3000, 3), files.closes(3, 3), files.closes(30, 5000)
    commands = *(b3vol("measure", path) for path in (many, few, long)), peer("log_returns", long)
    of_many, of_few, ours, theirs = quickest(*commands)
    (expected,) = quickest(peer("log_returns", many), rounds=1)
    for one, other in ((of_many, expected), (ours, theirs)):
        np.testing.assert_allclose(
            one.table().close_to_close, other.table().close_to_close, atol=1e-12
        )
    work = "`measure` on three days' closes of 3,000 tickers"
    yield Comparison(work, "3 tickers", of_many.seconds, of_few.seconds, 2)
    work = "`measure` on 150,000 daily closes"
    yield Comparison(work, "pandas's log returns", ours.seconds, theirs.seconds, 2)


def _files() -> Iterator[Comparison]:
    paths = files.daily_files(1, 2500), files.one_file(2500)
    apart, joined = quickest(*(b3vol("measure", path, *HOURS) for path in paths))
    assert apart.output == joined.output
    work = "`measure` on 2,500 files, each a day of bars"
    yield Comparison(work, "the same in one file", apart.seconds, joined.seconds, 2)


def _covariances() -> Iterator[Comparison]:
    path = files.market_bars(100, 250)
    ours, theirs = quickest(peer("our_covariances", path), peer("pandas_covariances", path))
    np.testing.assert_allclose(float(ours.output), float(theirs.output))
    work = "`covariance` of 100 tickers over a year of bars, from Parquet"
    yield Comparison(work, "a pandas pivot and products", ours.seconds, theirs.seconds, 1.5)


def _forecasts() -> Iterator[Comparison]:
    path = files.closes(400, 5000)
    with_gjr = b3vol("forecast", path, "--model", "tarch", "--window", "5000")
    commands = b3vol("forecast", path), with_gjr, peer("gjr_forecasts", path)
    ours, named, theirs = quickest(*commands, rounds=2)
    _assert_alike(named.table().query("horizon == 1"), theirs.table(), ["ticker"])
    work, against = "`forecast` for 400 tickers with 20 years of closes", "GJR by `arch`, once each"
    yield Comparison(work, against, ours.seconds, theirs.seconds, 1 / 2)
    yield Comparison("Its memory", "1 GB", ours.megabytes, 1000, 1, "MB")
    yield Comparison("The same with `--model tarch`", against, named.seconds, theirs.seconds, 1)


def _backtests() -> Iterator[Comparison]:
    path = files.closes(15, 2400)
    with_gjr = b3vol("backtest", path, "--model", "tarch", "--horizons", "1")
    ours, named, start_up = quickest(b3vol("backtest", path), with_gjr, peer("gjr_forecasts", path))
    (theirs,) = quickest(peer("gjr_backtest", path, str(_STEP)), rounds=1)
    _assert_alike(named.table(), theirs.table(), ["ticker", "origin"])
    loop = _STEP * (theirs.seconds - start_up.seconds)
    work, against = "`backtest` of 15 tickers over 2,400 days", "GJR by `arch`, refitted daily"
    yield Comparison(work, against, ours.seconds, loop, 1 / 20)
    yield Comparison("The same with `--model tarch`", against, named.seconds, loop, 1 / 20)


def _assert_alike(ours: pd.DataFrame, theirs: pd.DataFrame, keys: list[str]) -> None:
    """Nine in ten variances must agree to 1%. The two searches can end on different maxima."""
    both = ours.merge(theirs, on=keys, validate="one_to_one")
    assert len(both) == len(theirs)
    assert np.isclose(both.variance_x, both.variance_y, rtol=0.01, atol=0).mean() > 0.9
