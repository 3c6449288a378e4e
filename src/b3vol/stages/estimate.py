"""A day's measures under each cleaning variant and, given grid prices, each scheme and rule."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np

from b3vol.data.days import Day
from b3vol.estimators.catalog import PAPER_MEASURES, variances
from b3vol.sampling import RULES, SCHEMES
from b3vol.stages.aggregate import grid_returns
from b3vol.stages.clean import variant_of
from b3vol.stages.measures import FEWEST_INTERVALS, Parameters, measure_day, thinness, zero_share

MEASURE_COLUMNS = {
    **dict.fromkeys(("ticker", "day", "variant", "scheme", "rule", "estimator"), str),
    "value": float,
    "reason": str,
    "trades": int,
    "zero_share": float,
}
ON_GRID, ON_TRADES = (variances(takes, PAPER_MEASURES) for takes in ("returns", "trades"))


def measure_rows(
    day: Day,
    prices: Day | None,
    variants: Sequence[str],
    edge_minutes: float,
    parameters: Parameters,
    minutes: float = 5,
    fewest_intervals: int = FEWEST_INTERVALS,
) -> Iterator[tuple[Any, ...]]:
    """Yield rows of `MEASURE_COLUMNS`. `prices` are the day's `grid_prices`, if there are any."""
    for variant in variants:
        trades = variant_of(day, variant, edge_minutes)
        key = day.ticker, day.day.isoformat(), variant
        if prices is not None:
            too_thin = thinness(trades, minutes * 60, fewest_intervals)
            for scheme, rule in product(SCHEMES, RULES):
                returns = grid_returns(prices, variant, scheme, rule)
                found = measure_day(ON_GRID, returns, None, parameters, too_thin)
                for name, outcome in found.items():
                    yield *key, scheme, rule, name, *outcome, len(trades), zero_share(returns)
        for name, outcome in measure_day(ON_TRADES, None, trades, parameters).items():
            yield *key, "tick", "tick", name, *outcome, len(trades), np.nan
