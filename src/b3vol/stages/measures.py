"""One day's measures. A measure that the day cannot support is NaN, and comes with the reason."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.data.days import Day
from b3vol.errors import NotEstimable
from b3vol.estimators.catalog import MEASURES
from b3vol.sampling import active_intervals, clock_marks
from b3vol.stages.day_prices import day_prices

FEWEST_INTERVALS = 10
BAD_RANGE = "the open, high or low is missing, or they do not fit the close"

Outcome = tuple[float, str]
Parameters = Mapping[str, Mapping[str, Any]]


def measure_day(
    names: Iterable[str],
    returns: Floats | None = None,
    day: Day | None = None,
    parameters: Parameters | None = None,
    too_thin: str = "",
) -> dict[str, Outcome]:
    """Give each measure's value and "", or NaN and why. `too_thin` is why `returns` are unfit."""
    found = {}
    for name in names:
        measure, own = MEASURES[name], (parameters or {}).get(name, {})
        try:
            if measure.takes == "returns":
                if too_thin or returns is None:
                    raise NotEstimable(too_thin)
                terms = measure.function(returns, **own)
                value = float(terms if isinstance(terms, float) else terms.sum())
            elif measure.takes == "prices" and day is not None:
                value = float(measure.function(*day_prices(day)))
                if math.isnan(value):
                    raise NotEstimable(BAD_RANGE)
            elif day is not None and day.kind == "trades":
                value = float(measure.function(day["seconds"], day["price"], **own))
            else:
                raise NotEstimable("some estimators need trades")
            if measure.variance and not value > 0:
                raise NotEstimable(f"the estimate, {value:.3g}, is not positive")
            found[name] = value, ""
        except NotEstimable as reason:
            found[name] = np.nan, str(reason)
    return found


def thinness(day: Day, step: float, fewest: int = FEWEST_INTERVALS) -> str:
    """Say why the day has too few trades for a grid of `step` seconds, or "" if it has enough."""
    marks = clock_marks(day.open, day.close, step)
    active, needed = active_intervals(day["seconds"], marks), needed_intervals(marks, fewest)
    return f"{active} intervals hold a trade, fewer than {needed}" if active < needed else ""


def needed_intervals(marks: Floats, fewest: int = FEWEST_INTERVALS) -> int:
    """Return how many intervals must hold a trade: `fewest`, or half of a coarse grid's."""
    return max(min(fewest, len(marks) // 2), 1)


def zero_share(returns: Floats) -> float:
    return float(np.mean(returns == 0)) if len(returns) else np.nan
