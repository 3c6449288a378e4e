"""Each day's bootstrap comparisons of treatment, timing and price rule."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats
from b3vol.common.seeds import stream
from b3vol.data.days import Day
from b3vol.data.variants import TREATED, UNTREATED
from b3vol.estimators.catalog import MEASURES
from b3vol.estimators.two_scale import rrtscov_terms
from b3vol.inference.bootstrap import block_sum_draws, percentile_interval, two_sample_draws
from b3vol.inference.paired import holm
from b3vol.papers.araujo2017.settings import Settings
from b3vol.sampling import RULES, SCHEMES, clock_marks
from b3vol.stages.aggregate import grid_returns
from b3vol.stages.clean import variant_of
from b3vol.stages.frames import Frames, Inputs

# The factor of the grid, and the two levels of it whose cells are compared.
CONTRASTS = [
    ("variant", UNTREATED, TREATED),
    ("scheme", *SCHEMES),
    *(("rule", left, right) for left, right in combinations(RULES, 2)),
]


def run(inputs: Inputs, study: Settings) -> Frames:
    measures = inputs.frame("estimate")
    by_day = measures.groupby(["ticker", "day"])
    days, comparisons = [], []
    for day, prices in zip(inputs.days("clean"), inputs.days("aggregate"), strict=True):
        key = {"ticker": day.ticker, "day": day.day.isoformat()}
        cells = by_day.get_group(tuple(key.values()))
        days.append({**key, **_summary(day), "zero_share": cells.zero_share.max()})
        rows = list(compare_day(day, prices, cells, study))
        adjusted = holm(np.array([row["block_p"] for row in rows]))
        comparisons += [{**key, **row, "holm_p": p} for row, p in zip(rows, adjusted, strict=True)]
    return {
        "measures": measures,
        "days": pd.DataFrame(days),
        "comparisons": pd.DataFrame(comparisons),
    }


def compare_day(
    day: Day, prices: Day, measures: pd.DataFrame, study: Settings
) -> Iterator[dict[str, Any]]:
    """A row for each estimator and contrast, with the intervals of both bootstraps.

    The paper's bootstrap resamples the cells of the grid of recipes. Ours, whose columns start with
    `block_`, resamples blocks of the day.
    """
    count = study.bootstrap.draws
    block = max(round(study.bootstrap.block_minutes / study.minutes), 1)
    for estimator, cells in measures.groupby("estimator", sort=False):
        values, reasons = cells.value.to_numpy(), cells.reason.to_numpy()
        terms: list[Any] = [
            _terms(day, prices, cell, study) if not cell.reason else None
            for cell in cells.itertuples()
        ]
        for factor, left, right in CONTRASTS:
            sides = [np.flatnonzero(cells[factor].to_numpy() == level) for level in (left, right)]
            if not len(sides[0]):
                continue
            # A mean over the cells that happen to exist would compare different recipes.
            means = [values[side].mean() for side in sides]
            row = {"estimator": estimator, "factor": factor, "left": left, "right": right}
            row.update(left_mean=means[0], right_mean=means[1], difference=means[0] - means[1])
            row["reason"] = next((text for text in reasons[np.concatenate(sides)] if text), "")
            draws: dict[str, Floats] = {}
            if not row["reason"]:
                rng = stream(study.seed or 0, day.ticker, day.day, estimator, left, right)
                first, second = (np.mean([terms[i] for i in side], axis=0) for side in sides)
                if len(sides[0]) > 1:
                    draws[""] = two_sample_draws(values[sides[0]], values[sides[1]], count, rng)
                if len(first) >= 2 * block:
                    draws["block_"] = block_sum_draws(first - second, block, count, rng)
            for prefix in ("", "block_"):
                row |= _limits(prefix, draws.get(prefix), study.bootstrap.confidence)
            yield row


def _terms(day: Day, prices: Day, cell: Any, study: Settings) -> Any:
    """The cell's estimate as one term per interval, which the block bootstrap resamples."""
    parameters = study.plain("rowcov", "rrtscov").get(cell.estimator, {})
    if MEASURES[cell.estimator].takes == "returns":
        returns = grid_returns(prices, cell.variant, cell.scheme, cell.rule)
        return MEASURES[cell.estimator].function(returns, **parameters)
    trades = variant_of(day, cell.variant, 0)
    marks = clock_marks(day.open, day.close, study.minutes * 60)
    return rrtscov_terms(trades["seconds"], trades["price"], marks, **parameters)


def _limits(prefix: str, draws: Floats | None, confidence: float) -> dict[str, float]:
    limits = [np.nan] * 5
    if draws is not None:
        found = percentile_interval(draws, confidence)
        limits = [found.lower, found.upper, found.error, float(found.excludes_zero), found.p_value]
    names = (prefix + name for name in ("lower", "upper", "error", "significant", "p"))
    return dict(zip(names, limits, strict=True))


def _summary(day: Day) -> dict[str, Any]:
    by_price, by_quantity = day["price_outlier"], day["quantity_outlier"]
    return {
        "change": 100 * (day["price"][-1] / day["price"][0] - 1),
        "last_price": day["price"][-1],
        "trades": len(day),
        "kept": int(np.sum(~(by_price | by_quantity))),
        "price_outliers": int(by_price.sum()),
        "quantity_outliers": int(by_quantity.sum()),
    }
