"""A day's prices and returns, from trades or bars alike. Steps and times are in seconds."""

from typing import NamedTuple

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.data.days import Day
from b3vol.sampling import clock_marks, previous_tick

# Adjusted prices are rounded one by one, so an open or close may lie this far outside the range.
_ROUNDING = 1e-3
_ABSENT = np.array([np.nan])


class Prices(NamedTuple):
    open: float
    high: float
    low: float
    close: float


def day_prices(day: Day) -> Prices:
    """Return the day's four prices, with NaN for those that are absent or contradict the rest."""
    if day.kind == "trades":
        prices = day["price"]
        return Prices(prices[0], prices.max(), prices.min(), prices[-1])
    opens, highs, lows = (day.columns.get(name, _ABSENT) for name in ("open", "high", "low"))
    opening, high, low, close = opens[0], highs.max(), lows.min(), day["close"][-1]
    if not opening > 0:
        opening = day["close"][0] if day.kind == "bars" else np.nan
    if not (low > 0 and high > 0):
        return Prices(opening, np.nan, np.nan, close)
    known = [opening, close] if opening > 0 else [close]
    if all(low * (1 - _ROUNDING) <= price <= high * (1 + _ROUNDING) for price in known):
        return Prices(opening, max(high, *known), min(low, *known), close)
    return Prices(opening if day.kind == "bars" else np.nan, np.nan, np.nan, close)


def daily_prices(opens: Floats, highs: Floats, lows: Floats, closes: Floats) -> list[Floats]:
    """Apply the rules of `day_prices` to whole columns of daily prices, which are NaN if absent."""
    least, most = np.fmin(opens, closes), np.fmax(opens, closes)
    fits = (lows * (1 - _ROUNDING) <= least) & (most <= highs * (1 + _ROUNDING))
    is_doubted = ~fits & ~np.isnan(highs + lows)
    ranges = (np.where(fits, ends, np.nan) for ends in (np.fmax(highs, most), np.fmin(lows, least)))
    return [np.where(is_doubted, np.nan, opens), *ranges, closes]


def finest_step(day: Day, minutes: float) -> float:
    """Return the grid's step: `minutes`, or the bars' length if that is longer."""
    return max(minutes * 60, day["length"].max() if day.kind == "bars" else 0)


def price_path(day: Day) -> tuple[Floats, Floats]:
    """Return the time and price of each trade, or of the first open and then each bar's close."""
    if day.kind == "trades":
        return day["seconds"], day["price"]
    bars = day.where(~np.isnan(day["close"]))
    first = np.where(bars["open"][:1] > 0, bars["open"][:1], bars["close"][:1])
    times = np.append(bars["seconds"][:1], bars["seconds"] + bars["length"])
    return times, np.append(first, bars["close"])


def clock_returns(day: Day, step: float) -> Floats:
    """Return log returns between the last prices at each mark. An empty interval gives a zero."""
    return np.diff(np.log(previous_tick(*price_path(day), clock_marks(day.open, day.close, step))))


def day_returns(day: Day, step: float) -> Floats:
    """Return `clock_returns`, except that bars skip empty intervals: a halt is one return."""
    if day.kind == "trades":
        return clock_returns(day, step)
    times, prices = price_path(day)
    interval = np.searchsorted(clock_marks(day.open, day.close, step)[:-1], times[1:] - 1e-6)
    # A price stamped at the open itself is where the day starts, so it ends no return.
    ends = np.flatnonzero(np.append(np.diff(interval) > 0, True) & (interval > 0))
    return np.diff(np.log(np.append(prices[:1], prices[1:][ends])))
