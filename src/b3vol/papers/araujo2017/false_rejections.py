"""Both bootstraps on simulated recipes that have the same expected value."""

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats
from b3vol.common.seeds import stream
from b3vol.data.days import Day
from b3vol.data.simulation.days import independent_days
from b3vol.inference.bootstrap import block_sum_draws, percentile_interval, two_sample_draws
from b3vol.papers.araujo2017.settings import Settings
from b3vol.sampling import SCHEMES, aggregate, clock_marks
from b3vol.settings.market import Market
from b3vol.stages.frames import Frames, Inputs
from b3vol.stages.placebo import placebo_filter

_STEP = 300
_DRAWS = 1000


def run(inputs: Inputs, study: Settings) -> Frames:
    rng, rows = stream(study.seed or 0, "null", "araujo2017"), []
    block = max(round(study.bootstrap.block_minutes * 60 / _STEP), 1)
    # Without a U shape, a grid that starts a little later has the same expected value.
    for _, day in independent_days(Market(seed=study.seed, u_shape=0), "null", study.null_days):
        base = _terms(placebo_filter(day, rng), 0)
        for name, other in (
            ("one day under two placebo filters", _terms(placebo_filter(day, rng), 0)),
            (
                "one day on two grids, half a step apart",
                _terms(placebo_filter(day, rng), _STEP / 2),
            ),
        ):
            draws = {
                "bootstrap of cells": two_sample_draws(base.sum(1), other.sum(1), _DRAWS, rng),
                "paired block bootstrap": block_sum_draws(
                    (base - other).mean(0), block, _DRAWS, rng
                ),
            }
            rows += [
                (test, name, percentile_interval(values, study.bootstrap.confidence).excludes_zero)
                for test, values in draws.items()
            ]
    groups = pd.DataFrame(rows, columns=["test", "compares", "rejects"]).groupby(
        ["test", "compares"]
    )
    return {
        "false_rejections": groups.rejects.agg(trials="size", rejection_rate="mean").reset_index()
    }


def _terms(day: Day, shift: float) -> Floats:
    """The squared returns of RCov's twelve cells, on a grid clear of both ends of the day."""
    marks = clock_marks(day.open + shift, day.close - 2 * _STEP + shift, _STEP)
    grids = (aggregate(day["seconds"], day["price"], day["quantity"], marks, s) for s in SCHEMES)
    return np.array([np.diff(np.log(p[1:])) ** 2 for grid in grids for p in grid.prices.values()])
