"""Simulated daily measures, and reference values on them."""

from functools import cache

import numpy as np
import pandas as pd
from support import FIXTURES

from b3vol.data.days import Day


@cache
def reference_days():
    """1,000 days of 84 returns. The share of falls is made up."""
    days = pd.read_csv(FIXTURES / "forecasting/daily.csv.gz")
    spread = (np.pi**2 / 4 + np.pi - 5) * np.maximum(1, days.tq / days.bv**2)
    days = days.assign(
        bns=np.sqrt(84 / spread) * (1 - days.bv / days.rv),
        falls=days.rv * np.random.default_rng(1).beta(20, 20, len(days)),
    )
    return days.rename(columns={"rv": "rcov", "bv": "bipower", "rq": "quarticity"}).drop(
        columns="tq"
    )


def reference_values(variant):
    values = pd.read_csv(FIXTURES / "forecasting/values.csv")
    return values[values.variant == variant].set_index("row")


def bar_days(count, seed=1, ticker="SIM1", size=0.002):
    """Days of 84 five-minute bars whose log volatility is an AR(1), from 2019-09-02."""
    rng, level, days = np.random.default_rng(seed), 0.0, []
    for day in pd.bdate_range("2019-09-02", periods=count):
        level = 0.95 * level + 0.15 * rng.normal()
        prices = 20 * np.exp(np.cumsum(size * np.exp(level) * rng.normal(size=85)))
        columns = {
            "seconds": 36000 + 300.0 * np.arange(84),
            "length": np.full(84, 300.0),
            "open": prices[:-1],
            "close": prices[1:],
        }
        days.append(Day(ticker, day.date(), 36000, 61200, columns))
    return days
