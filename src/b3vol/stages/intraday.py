"""One ticker's intraday pattern, its spot volatility, and the times of its jumps."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats
from b3vol.data.days import Day
from b3vol.errors import NotEstimable
from b3vol.estimators.periodicity import intraday_pattern, jumps, spot_deviations
from b3vol.sampling import clock_marks, previous_tick
from b3vol.stages.day_prices import price_path

FEWEST_DAYS = 30


class Slots(NamedTuple):
    open: int
    close: int
    step: float
    returns: Floats


def slot_returns(day: Day, step: float) -> Slots:
    """Return the day's grid with its returns, which are NaN in intervals without a price."""
    times, prices = price_path(day)
    marks = clock_marks(day.open, day.close, step)
    seen = np.maximum(np.searchsorted(times, marks, "right"), 1)
    seen[0] = 1
    returns = np.diff(np.log(previous_tick(times, prices, marks)))
    return Slots(day.open, day.close, step, np.where(np.diff(seen) > 0, returns, np.nan))


def spot_table(days: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each `day` and interval, from rows that have their `slots`.

    Days of the same length share a pattern. Those of a rare length borrow the commonest one's.
    """
    groups: dict[tuple[int, float], list[int]] = {}
    for row, slots in enumerate(days.slots):
        groups.setdefault((slots.close - slots.open, slots.step), []).append(row)
    ranked = sorted(groups.items(), key=lambda group: -len(group[1]))
    if not ranked or len(ranked[0][1]) < FEWEST_DAYS:
        raise NotEstimable(f"the intraday pattern takes {FEWEST_DAYS} days of the same length")
    frames = []
    usual = None  # The commonest length's pattern, and its count of days.
    for (length, step), rows in ranked:
        own = days.iloc[rows]
        returns = np.array([slots.returns for slots in own.slots])
        if usual is None or len(rows) >= FEWEST_DAYS:
            pattern, fitted_days = intraday_pattern(returns), len(rows)
            usual = usual or (pattern, fitted_days)
        else:
            pattern, fitted_days = _resized(usual[0], returns.shape[1]), usual[1]
        spot = spot_deviations(returns, pattern)
        opens = np.array([slots.open for slots in own.slots])
        columns = {
            "day": own.day.to_numpy().repeat(returns.shape[1]),
            "seconds": (opens[:, None] + clock_marks(0, length, step)[1:]).ravel(),
            "return": returns.ravel(),
            "pattern": np.tile(pattern, len(rows)),
            "spot": spot.ravel(),
            "jump": jumps(returns, spot, fitted_days).ravel(),
        }
        frames.append(pd.DataFrame(columns))
    return pd.concat(frames).sort_values(["day", "seconds"], ignore_index=True)


def _resized(pattern: Floats, slots: int) -> Floats:
    """Fit a pattern to another length: align mornings at the open, afternoons at the close."""
    places = np.arange(slots)
    places = np.where(places < slots / 2, places, len(pattern) - slots + places)
    return pattern[np.clip(places, 0, len(pattern) - 1)]


def with_times(spot: pd.DataFrame) -> pd.DataFrame:
    """Replace the columns `day` and `seconds` by a first column, `time`."""
    times = spot.day.astype("datetime64[us]") + pd.to_timedelta(spot.seconds, "s")
    rest = spot.drop(columns=["day", "seconds"])
    return pd.concat([times.astype("datetime64[us]").rename("time"), rest], axis=1)
