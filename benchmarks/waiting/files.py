"""The files that the whole processes read. Each is made once, and kept in results/bench/."""

import os
import shutil
from collections.abc import Callable
from datetime import date
from functools import wraps
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from b3vol.data.acquisition.petr4 import repaired
from b3vol.data.acquisition.register import source_files
from b3vol.data.hours import trading_days
from b3vol.data.simulation.market import independent_days
from b3vol.settings.market import Market
from benchmarks.runs import SCRATCH, trades_frame

HAS_REAL_DATA = "B3VOL_DATA" in os.environ
_TRADE_DAYS = 92


def kept(ending: str) -> Callable[[Callable[..., None]], Callable[..., Path]]:
    """Turn a function that writes a path into one that returns it, and writes it only once."""

    def decorate(write: Callable[..., None]) -> Callable[..., Path]:
        @wraps(write)
        def path_of(*sizes: Any) -> Path:
            path = SCRATCH / "waiting" / f"{'_'.join(map(str, [write.__name__, *sizes]))}{ending}"
            if not path.exists():
                path.parent.mkdir(parents=True, exist_ok=True)
                shutil.rmtree(scratch := path.with_name("scratch"), ignore_errors=True)
                write(scratch, *sizes)
                scratch.rename(path)
            return path

        return path_of

    return decorate


def _days(count: int) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(trading_days(date(1900, 1, 1), date(2024, 12, 31))[-count:])


def _names(count: int) -> np.ndarray:
    return np.array([f"SIM_{number:05}" for number in range(count)])


@kept(".csv")
def trades(path: Path, is_real: bool) -> None:
    """About six million trades: PETR4's first 92 days, or else simulated ones."""
    if is_real:
        names = sorted(e.file for e in source_files("petr4_2020") if e.file.startswith("trades"))
        days = [repaired(Path(os.environ["B3VOL_DATA"], name)) for name in names]
        table = pa.concat_tables(sorted(days, key=lambda day: day["time"][0].as_py())[:_TRADE_DAYS])
    else:
        made = independent_days(Market(seed=1, trades_per_day=70_000), "waiting", _TRADE_DAYS)
        dates = pd.bdate_range("2014-04-01", periods=_TRADE_DAYS)
        frames = (trades_frame(when, day) for when, (_, day) in zip(dates, made, strict=True))
        table = pa.Table.from_pandas(pd.concat(frames), preserve_index=False)
    table = table.set_column(0, "time", pc.cast(table["time"], pa.timestamp("ms"), safe=False))
    pyarrow.csv.write_csv(table, path, pyarrow.csv.WriteOptions(quoting_style="none"))


@kept(".csv")
def closes(path: Path, tickers: int, days: int) -> None:
    """Closes whose volatility wanders, sorted by day as an exchange's files are."""
    rng = np.random.default_rng(1)
    levels = pd.DataFrame(rng.normal(0, 2.5, (days, tickers))).ewm(alpha=0.03).mean().to_numpy()
    returns = 0.015 * np.exp(levels.clip(-1, 1)) * rng.standard_normal((days, tickers))
    table = {
        "date": _days(days).repeat(tickers),
        "ticker": np.tile(_names(tickers), days),
        "close": (1000 * np.exp(returns.cumsum(axis=0))).round(4).ravel(),
    }
    pd.DataFrame(table).to_csv(path, index=False)


def _bars(tickers: int, days: int) -> pd.DataFrame:
    """Five-minute bars from 10:00 to 17:00, stamped at their start."""
    steps = np.random.default_rng(1).normal(0, 0.002, (tickers, days, 85))
    prices = (1000 * np.exp(steps.reshape(tickers, -1).cumsum(axis=1))).reshape(steps.shape)
    opens, ends = prices[..., :-1].round(4).ravel(), prices[..., 1:].round(4).ravel()
    times = _days(days).to_numpy()[:, None] + (600 + 5 * np.arange(84)).astype("timedelta64[m]")
    when = {"ticker": _names(tickers).repeat(times.size), "time": np.tile(times.ravel(), tickers)}
    extremes = {"high": np.maximum(opens, ends), "low": np.minimum(opens, ends)}
    return pd.DataFrame({**when, "open": opens, **extremes, "close": ends})


@kept(".parquet")
def market_bars(path: Path, tickers: int, days: int) -> None:
    _bars(tickers, days).to_parquet(path, index=False)


@kept(".csv")
def one_file(path: Path, days: int) -> None:
    _bars(1, days).to_csv(path, index=False)


@kept("")
def daily_files(path: Path, tickers: int, days: int) -> None:
    path.mkdir()
    bars = _bars(tickers, days)
    for (ticker, day), rows in bars.groupby(["ticker", bars.time.dt.date]):
        rows.to_csv(path / f"{ticker}_{day}.csv", index=False)
