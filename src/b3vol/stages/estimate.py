"""A day's realized measures. One that the day cannot support is missing, with the reason."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from b3vol.arrays import Floats
from b3vol.data.days import Day
from b3vol.errors import NotEstimable
from b3vol.estimators import GRID_TERMS, TICK_ESTIMATORS
from b3vol.sampling import RULES, SCHEMES, active_intervals, clock_marks, previous_tick
from b3vol.stages.aggregate import grid_returns
from b3vol.stages.variants import variant_of

MEASURE_COLUMNS = {
    **dict.fromkeys(("ticker", "day", "variant", "scheme", "rule", "estimator"), str),
    "value": float,
    "reason": str,
    "trades": int,
    "zero_share": float,
}
FEWEST_INTERVALS = 10
# At this share of zero returns rOWCov averages 0.92 of the realized variance, and falls fast.
MANY_ZEROS = 0.1

Measure = tuple[float, str]
Parameters = Mapping[str, Mapping[str, Any]]


def measure_rows(
    day: Day,
    prices: Day | None,
    variants: Sequence[str],
    edge_minutes: float,
    parameters: Parameters,
    minutes: float = 5,
    fewest_intervals: int = FEWEST_INTERVALS,
) -> Iterator[tuple[Any, ...]]:
    """Tick estimators for each variant and, given grid prices, the others for each grid."""
    for variant in variants:
        trades = variant_of(day, variant, edge_minutes)
        key = day.ticker, day.day.isoformat(), variant
        if prices is not None:
            too_thin = _thinness(trades, minutes, fewest_intervals)
            for scheme, rule in product(SCHEMES, RULES):
                returns = grid_returns(prices, variant, scheme, rule)
                zeros = zero_share(returns)
                for name, measure in grid_measures(returns, parameters, too_thin).items():
                    yield *key, scheme, rule, name, *measure, len(trades), zeros
        for name, measure in tick_measures(trades, parameters).items():
            yield *key, "tick", "tick", name, *measure, len(trades), np.nan


def previous_tick_measures(day: Day, minutes: float = 5) -> tuple[dict[str, Measure], float]:
    """Every estimator at its defaults on the untreated day, and the share of zero returns."""
    marks = clock_marks(day.open, day.close, minutes * 60)
    returns = np.diff(np.log(previous_tick(day["seconds"], day["price"], marks)))
    on_grid = grid_measures(returns, {}, _thinness(day, minutes, FEWEST_INTERVALS))
    return on_grid | tick_measures(day, {}), zero_share(returns)


def tick_measures(trades: Day, parameters: Parameters) -> dict[str, Measure]:
    arrays = trades["seconds"], trades["price"]
    return {
        name: attempt(partial(estimator, *arrays, **parameters.get(name, {})))
        for name, estimator in TICK_ESTIMATORS.items()
    }


def grid_measures(returns: Floats, parameters: Parameters, too_thin: str) -> dict[str, Measure]:
    if too_thin:
        return dict.fromkeys(GRID_TERMS, (np.nan, too_thin))
    return {
        name: attempt(partial(terms, returns, **parameters.get(name, {})))
        for name, terms in GRID_TERMS.items()
    }


def zero_share(returns: Floats) -> float:
    return float(np.mean(returns == 0)) if len(returns) else np.nan


def _thinness(trades: Day, minutes: float, fewest: int) -> str:
    marks = clock_marks(trades.open, trades.close, minutes * 60)
    active = active_intervals(trades["seconds"], marks)
    # A coarse grid has few intervals to begin with, and then half of them will do.
    needed = max(min(fewest, len(marks) // 2), 1)
    return f"{active} intervals hold a trade, fewer than {needed}" if active < needed else ""


def attempt(estimate: Callable[[], Any]) -> Measure:
    try:
        value = float(np.sum(estimate()))
    except NotEstimable as reason:
        return np.nan, str(reason)
    return (value, "") if value > 0 else (np.nan, f"the estimate, {value:.3g}, is not positive")
