"""Every recipe's error on simulated days whose integrated variance is known."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from b3vol.data.days import Day
from b3vol.data.simulation.days import independent_days
from b3vol.papers.recipes.estimators import ON_GRID, ON_TICKS
from b3vol.papers.recipes.settings import Settings
from b3vol.sampling import SCHEMES, aggregate, clock_marks
from b3vol.settings.market import Market
from b3vol.stages.clean import flag_outliers
from b3vol.stages.estimate import attempt
from b3vol.stages.variants import variant_of
from b3vol.variants import VARIANTS
from b3vol.workflow.frames import Frames, Inputs
from b3vol.workflow.job import progress

RECIPE = ["variant", "scheme", "rule", "estimator"]
_EDGE_MINUTES = 15


def run(inputs: Inputs, study: Settings, spread: int) -> Frames:
    frames = []
    for jumps in study.jumps_per_day:
        market = Market(seed=study.seed, spread_ticks=spread, jumps_per_day=jumps)
        days = progress(independent_days(market, "recipes", study.days_per_market), "recipes")
        errors = pd.DataFrame(
            {
                recipe: 100 * (value / state.variance - 1)
                for recipe, value in _estimates(day, study.minutes)
            }
            for state, day in days
        )
        frame = pd.DataFrame(list(errors), columns=RECIPE).assign(
            days=errors.count().to_numpy(),
            bias=errors.mean().to_numpy(),
            bias_error=errors.sem().to_numpy(),
            rmse=np.sqrt((errors**2).mean()).to_numpy(),
        )
        frames.append(
            pd.concat(
                [pd.DataFrame({"spread": spread, "jumps": jumps}, frame.index), frame], axis=1
            )
        )
    return {"recipes": pd.concat(frames, ignore_index=True)}


def _estimates(day: Day, minutes: float) -> Iterator[tuple[tuple[str, ...], float]]:
    day = flag_outliers(day, {})
    for variant in VARIANTS:
        trades = variant_of(day, variant, _EDGE_MINUTES)
        times, prices = trades["seconds"], trades["price"]
        marks = clock_marks(trades.open, trades.close, minutes * 60)
        for scheme in SCHEMES:
            for rule, sampled in aggregate(
                times, prices, trades["quantity"], marks, scheme
            ).prices.items():
                returns = np.diff(np.log(sampled))
                for name, estimator in ON_GRID.items():
                    yield (variant, scheme, rule, name), attempt(partial(estimator, returns))[0]
        for name, estimator in ON_TICKS.items():
            yield (variant, "tick", "tick", name), attempt(partial(estimator, times, prices))[0]
