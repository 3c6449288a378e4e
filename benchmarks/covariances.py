"""Daily covariances of a hundred tickers, and refresh times."""

from collections.abc import Iterator
from datetime import date

import numpy as np
import pandas as pd

from b3vol.api.covariances import daily_matrices
from b3vol.common.arrays import Floats
from b3vol.common.warning_log import WarningLog
from b3vol.data.days import Day
from b3vol.data.hours import trading_days
from b3vol.estimators.matrices.trades import Path, refresh_prices
from benchmarks.timing import Comparison, best_times

TICKERS, SLOTS = 100, 84


def year_of_bars() -> tuple[list[Day], pd.DataFrame]:
    """The same 5-minute bars as checked days, and as one long frame."""
    dates = trading_days(date(2023, 1, 1), date(2023, 12, 31))
    steps = np.random.default_rng(1).normal(0, 0.002, (len(dates), TICKERS, SLOTS + 1))
    prices, names = 20 * np.exp(steps.cumsum(axis=2)), [f"SIM{i:03}" for i in range(TICKERS)]
    clock = {"seconds": 36_000 + 300.0 * np.arange(SLOTS), "length": np.full(SLOTS, 300.0)}
    days = [
        Day(name, when, 36_000, 61_200, {**clock, "open": path[:-1], "close": path[1:]})
        for when, paths in zip(dates, prices, strict=True)
        for name, path in zip(names, paths, strict=True)
    ]
    marks = (36_000 + 300 * np.arange(SLOTS + 1)).astype("timedelta64[s]")
    times = np.array(dates, "datetime64[s]")[:, None, None] + marks
    columns = {
        "ticker": np.broadcast_to(np.array(names)[:, None], prices.shape).ravel(),
        "time": np.broadcast_to(times, prices.shape).ravel(),
    }
    return days, pd.DataFrame(columns | {"price": prices.ravel()})


def by_pivot(frame: pd.DataFrame) -> list[Floats]:
    wide = np.log(frame.pivot(index="time", columns="ticker", values="price"))
    returns = (np.diff(day.to_numpy(), axis=0) for _, day in wide.groupby(wide.index.normalize()))
    return [day.T @ day for day in returns]


def by_loop(paths: list[Path]) -> Floats:
    following, rows = [0] * len(paths), []
    while all(at < len(times) for at, (times, _) in zip(following, paths, strict=True)):
        moment = max(times[at] for at, (times, _) in zip(following, paths, strict=True))
        following = [np.searchsorted(times, moment, "right") for times, _ in paths]
        rows.append([prices[at - 1] for at, (_, prices) in zip(following, paths, strict=True)])
    return np.array(rows)


def comparisons() -> Iterator[Comparison]:
    days, frame = year_of_bars()

    def ours() -> list[Floats]:
        return [matrix for *_, matrix in daily_matrices(days, "rcov", 5, False, {}, WarningLog())]

    np.testing.assert_allclose(ours(), by_pivot(frame), atol=1e-15)
    quick, slow = best_times(ours, lambda: by_pivot(frame), rounds=4)
    work = "Daily 5-minute covariances, 100 tickers over a year, from memory"
    yield Comparison(work, "a pandas pivot and products", quick, slow, 1)

    rng = np.random.default_rng(1)
    paths = [(np.sort(rng.uniform(0, 25_200, 20_000)), rng.random(20_000)) for _ in range(10)]
    np.testing.assert_array_equal(refresh_prices(paths)[1], by_loop(paths))
    quick, slow = best_times(lambda: refresh_prices(paths), lambda: by_loop(paths))
    yield Comparison(
        "Refresh times, 10 tickers of 20,000 trades", "a NumPy loop", quick, slow, 1 / 10
    )
