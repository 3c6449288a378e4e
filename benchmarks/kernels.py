"""The filter, rRTSCov and the aggregations, on one simulated day of 40,000 trades."""

from collections.abc import Iterator

import numpy as np

from b3vol.cleaning import brownlees_gallo
from b3vol.common.arrays import Floats
from b3vol.data.simulation.market import independent_days
from b3vol.estimators import rrtscov
from b3vol.sampling import SCHEMES, aggregate, clock_marks
from b3vol.settings.market import Market
from benchmarks import baselines
from benchmarks.timing import Comparison, best_times

TRADES = 40_000


def comparisons() -> Iterator[Comparison]:
    _, day = next(independent_days(Market(seed=1, trades_per_day=2 * TRADES), "bench", 1))
    day = day.where(np.random.default_rng(1).permutation(len(day)) < TRADES)
    assert len(day) == TRADES
    times, prices, sizes = day["seconds"], day["price"], day["quantity"]
    marks = clock_marks(day.open, day.close, 300)

    def aggregations() -> list[Floats]:
        grids = (aggregate(times, prices, sizes, marks, scheme) for scheme in SCHEMES)
        return [sampled for grid in grids for sampled in grid.prices.values()]

    def bands() -> tuple[Floats, Floats]:
        found = brownlees_gallo(prices)
        return found.centre, found.outlier.view(np.uint8)

    for work, baseline, ours, theirs in (
        (
            "Brownlees-Gallo",
            "NumPy sliding windows",
            bands,
            lambda: baselines.brownlees_gallo(prices),
        ),
        (
            "rRTSCov",
            "vectorised NumPy",
            lambda: rrtscov(times, prices),
            lambda: baselines.rrtscov(times, prices),
        ),
        (
            "Twelve aggregations",
            "pandas groupby",
            aggregations,
            lambda: baselines.aggregations(times, prices, sizes, marks),
        ),
    ):
        np.testing.assert_allclose(ours(), theirs(), rtol=1e-10)
        quick, slow = best_times(ours, theirs, rounds=40)
        yield Comparison(f"{work}, 40,000 trades", baseline, quick, slow, 1 / 10)
