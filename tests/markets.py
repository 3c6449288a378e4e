"""Plain simulated prices with a known truth, made without b3vol's own simulator."""

from datetime import date

import numpy as np
import pandas as pd

from b3vol.data.hours import trading_days

HOURS = {"hours": {"open": "10:00", "close": "17:00"}, "calendar": "weekdays"}


def b3_days(count, start=date(2021, 3, 1)):
    return pd.DatetimeIndex(trading_days(start, date(start.year + 2 + count // 240, 1, 1))[:count])


def bars(returns, overnight=0.0, ticker="SIM1", days=None):
    """From a matrix of days by slots, which divide 10:00 to 17:00."""
    count, slots = returns.shape
    days = pd.bdate_range("2010-01-04", periods=count) if days is None else days
    steps = np.c_[np.broadcast_to(overnight, count), returns]
    prices = 20 * np.exp(steps.cumsum().reshape(steps.shape))
    clock = pd.to_timedelta(600 + 420 / slots * np.arange(slots), "min").to_numpy()
    opens, closes = prices[:, :-1].ravel(), prices[:, 1:].ravel()
    ends = {"high": np.maximum(opens, closes), "low": np.minimum(opens, closes)}
    times = (days.to_numpy()[:, None] + clock).ravel()
    return pd.DataFrame({"ticker": ticker, "time": times, "open": opens, **ends, "close": closes})


def closes(returns, ticker="SIM1"):
    days = pd.bdate_range("1980-01-07", periods=len(returns))
    return pd.DataFrame({"ticker": ticker, "date": days, "close": 20 * np.exp(returns.cumsum())})


def garch_returns(rng, count, freedom=6):
    """With the variance of each, and of the day after the last."""
    shocks = rng.standard_t(freedom, count) * np.sqrt(1 - 2 / freedom)
    variances = np.full(count + 1, 2e-4)
    for day, shock in enumerate(shocks):
        variances[day + 1] = 4e-6 + (0.08 * shock**2 + 0.9) * variances[day]
    return shocks * np.sqrt(variances[:-1]), variances


def volatile_bars(rng, count, slots=28):
    """Log variance is a persistent AR(1) plus noise; the night has a quarter of the day's."""
    level = np.zeros(count)
    for day in range(1, count):
        level[day] = 0.97 * level[day - 1] + 0.17 * rng.standard_normal()
    variances = 2e-4 * np.exp(level + 0.35 * rng.standard_normal(count))
    returns = np.sqrt(variances[:, None] / slots) * rng.standard_normal((count, slots))
    return bars(returns, np.sqrt(variances / 4) * rng.standard_normal(count))
