"""Both bootstraps on simulated recipes that have the same expected value."""

from collections import defaultdict

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.common.seeds import stream
from b3vol.data.days import Day
from b3vol.data.simulation.market import independent_days
from b3vol.inference.bootstrap import block_sum_draws, percentile_interval, two_sample_draws
from b3vol.papers.araujo2017.settings import Settings
from b3vol.report.significance import rejection_rates
from b3vol.sampling import SCHEMES, aggregate, clock_marks
from b3vol.settings.market import Market
from b3vol.stages.clean import placebo_filter
from b3vol.stages.frames import Frames, Inputs

_STEP = 300
_DRAWS = 1000


def run(inputs: Inputs, study: Settings) -> Frames:
    rng = stream(study.seed or 0, "null", "araujo2017")
    rejections = defaultdict(list)
    block = max(round(study.bootstrap.block_minutes * 60 / _STEP), 1)
    # Without a U shape, a grid that starts a little later has the same expected value.
    for _, day in independent_days(Market(seed=study.seed, u_shape=0), "null", study.null_days):
        base = _terms(placebo_filter(day, rng), 0)
        others = {
            "one day under two placebo filters": _terms(placebo_filter(day, rng), 0),
            "one day on two grids, half a step apart": _terms(placebo_filter(day, rng), _STEP / 2),
        }
        for name, other in others.items():
            cells = two_sample_draws(base.sum(1), other.sum(1), _DRAWS, rng)
            blocks = block_sum_draws((base - other).mean(0), block, _DRAWS, rng)
            for test, draws in (("bootstrap of cells", cells), ("paired block bootstrap", blocks)):
                interval = percentile_interval(draws, study.bootstrap.confidence)
                rejections[test, name].append(interval.excludes_zero)
    return {"false_rejections": rejection_rates(dict(sorted(rejections.items())))}


def _terms(day: Day, shift: float) -> Floats:
    """The squared returns of RCov's twelve cells, on a grid clear of both ends of the day."""
    marks = clock_marks(day.open + shift, day.close - 2 * _STEP + shift, _STEP)
    grids = (aggregate(day["seconds"], day["price"], day["quantity"], marks, s) for s in SCHEMES)
    return np.array([np.diff(np.log(p[1:])) ** 2 for grid in grids for p in grid.prices.values()])
