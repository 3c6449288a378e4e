"""The table of daily measures. One that a day cannot support is missing, with the reason."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.data.days import Day
from b3vol.errors import NotEstimable
from b3vol.estimators.catalog import MEASURES
from b3vol.sampling import active_intervals, clock_marks, previous_tick

FEWEST_INTERVALS = 10
# At this share of zero returns rOWCov averages 0.92 of the realized variance, and falls fast.
MANY_ZEROS = 0.1
_ROUNDING = 1e-3
_ABSENT = np.array([np.nan])

Outcome = tuple[float, str]
Parameters = Mapping[str, Mapping[str, Any]]


def measure_day(
    names: Iterable[str],
    returns: Floats | None = None,
    trades: Day | None = None,
    parameters: Parameters | None = None,
    too_thin: str = "",
) -> dict[str, Outcome]:
    """Each measure's value and an empty reason, or NaN and why. `too_thin` voids the returns."""
    found = {}
    for name in names:
        measure, own = MEASURES[name], (parameters or {}).get(name, {})
        try:
            if measure.takes == "returns" and (too_thin or returns is None):
                raise NotEstimable(too_thin)
            if measure.takes == "returns":
                terms = measure.function(returns, **own)
                value = float(terms if isinstance(terms, float) else terms.sum())
            elif measure.takes == "prices" and trades is not None:
                value = float(measure.function(*_sound_prices(trades)))
            elif trades is not None and trades.kind == "trades":
                value = float(measure.function(trades["seconds"], trades["price"], **own))
            else:
                raise NotEstimable("some estimators need trades")
            if measure.variance and not value > 0:
                raise NotEstimable(f"the estimate, {value:.3g}, is not positive")
            found[name] = value, ""
        except NotEstimable as reason:
            found[name] = np.nan, str(reason)
    return found


def day_prices(day: Day) -> tuple[float, float, float, float]:
    """The open, high, low and close; NaN for those that are absent or contradict the close."""
    if day.kind == "trades":
        prices = day["price"]
        return prices[0], prices.max(), prices.min(), prices[-1]
    close = day["close"][-1]
    opens, highs, lows = (day.columns.get(name, _ABSENT) for name in ("open", "high", "low"))
    opening = opens[0]
    high, low = (highs[0], lows[0]) if len(highs) == len(lows) == 1 else (highs.max(), lows.min())
    if day.kind == "bars":
        opening = opening if opening > 0 else day["close"][0]
    if not low > 0 or not high > 0:
        return opening if opening > 0 else np.nan, np.nan, np.nan, close
    # Adjusted prices are rounded one by one.
    inside = [
        low * (1 - _ROUNDING) <= price <= high * (1 + _ROUNDING) for price in (opening, close)
    ]
    if not all(inside) and (opening > 0 or not inside[1]):
        return opening if day.kind == "bars" else np.nan, np.nan, np.nan, close
    opening = opening if opening > 0 else np.nan
    # These pass over a NaN that does not come first.
    return opening, max(high, opening, close), min(low, opening, close), close


def _sound_prices(day: Day) -> tuple[float, float, float, float]:
    if math.isnan(sum(prices := day_prices(day))):
        raise NotEstimable("the open, high or low is missing, or they do not fit the close")
    return prices


def finest_step(day: Day, minutes: float) -> float:
    """In seconds. No grid is finer than the bars."""
    return max(minutes * 60, day["length"].max() if day.kind == "bars" else 0)


def clock_returns(day: Day, step: float) -> Floats:
    """Between the last prices at each mark of the session, so an empty interval gives a zero."""
    return np.diff(np.log(previous_tick(*price_path(day), clock_marks(day.open, day.close, step))))


def day_returns(day: Day, step: float) -> Floats:
    """From bars they run from the first open through each close, and a halt is one return."""
    if day.kind == "trades":
        return clock_returns(day, step)
    times, prices = price_path(day)
    interval = np.searchsorted(clock_marks(day.open, day.close, step)[:-1], times[1:] - 1e-6)
    # A level stamped at the open itself is where the day starts, and no return.
    ends = np.flatnonzero(np.append(np.diff(interval) > 0, True) & (interval > 0))
    return np.diff(np.log(np.append(prices[:1], prices[1:][ends]))) if len(prices) else prices


def price_path(day: Day) -> tuple[Floats, Floats]:
    """Times and prices: each trade's, or the first open's and then each bar's close."""
    if day.kind == "trades":
        return day["seconds"], day["price"]
    bars = day.where(~np.isnan(day["close"]))
    first = np.where(bars["open"][:1] > 0, bars["open"][:1], bars["close"][:1])
    times = np.append(bars["seconds"][:1], bars["seconds"] + bars["length"])
    return times, np.append(first, bars["close"])


def thinness(day: Day, step: float, fewest: int = FEWEST_INTERVALS) -> str:
    """Why the day is too thin for a grid, if it is."""
    marks = clock_marks(day.open, day.close, step)
    active = active_intervals(day["seconds"], marks)
    # A coarse grid has few intervals to begin with, and then half of them will do.
    needed = max(min(fewest, len(marks) // 2), 1)
    return f"{active} intervals hold a trade, fewer than {needed}" if active < needed else ""


def zero_share(returns: Floats) -> float:
    return float(np.mean(returns == 0)) if len(returns) else np.nan
