"""Every estimator, the signature and the intraday pattern of the dataset's own days."""

from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd

from b3vol.arrays import Floats
from b3vol.data.days import Day
from b3vol.errors import NotEstimable
from b3vol.estimators.realized import quarticity, semivariances
from b3vol.inference.jumps import bns_test
from b3vol.papers.recipes.estimators import ON_GRID, ON_TICKS
from b3vol.papers.recipes.settings import Settings
from b3vol.sampling import clock_marks, previous_tick
from b3vol.stages.estimate import attempt
from b3vol.workflow.frames import Frames, Inputs

PATTERN_SECONDS = 900


def run(inputs: Inputs, study: Settings) -> Frames:
    measures, signature, pattern = [], [], []
    for day in inputs.days("clean"):
        key = day.ticker, str(day.day)
        finest = day["length"].max() if day.kind == "bars" else 0
        measures.append(
            dict(zip(("ticker", "day"), key, strict=True))
            | _measures(day, max(study.minutes * 60, finest))
        )
        signature += [
            (*key, step, np.sum(_returns(day, step) ** 2))
            for step in study.signature_seconds
            if step >= finest
        ]
        squares = _returns(day, step := max(PATTERN_SECONDS, finest)) ** 2
        if squares.any():
            shares = 100 * squares / squares.sum()
            pattern += [
                (day.ticker, (day.close - day.open) / 60, (i + 0.5) * step / 60, s)
                for i, s in enumerate(shares)
            ]
    return {
        "measures": pd.DataFrame(measures),
        "signature": pd.DataFrame(signature, columns=["ticker", "day", "seconds", "variance"]),
        "pattern": pd.DataFrame(pattern, columns=["ticker", "session", "minutes", "share"]),
    }


def _returns(day: Day, step: float) -> Floats:
    times, prices = day["seconds"], day["price" if day.kind == "trades" else "close"]
    if day.kind == "bars":
        first = day["open"][0] if day["open"][0] > 0 else prices[0]
        times, prices = np.append(times[0], times + day["length"]), np.append(first, prices)
    return np.diff(np.log(previous_tick(times, prices, clock_marks(day.open, day.close, step))))


def _measures(day: Day, step: float) -> dict[str, object]:
    returns = _returns(day, step)
    found = {name: attempt(partial(estimator, returns)) for name, estimator in ON_GRID.items()}
    for name, estimator in ON_TICKS.items():
        found[name] = np.nan, "some estimators need trades"
        if day.kind == "trades":
            found[name] = attempt(partial(estimator, day["seconds"], day["price"]))
    falls, rises = semivariances(returns)
    test = np.nan, np.nan
    with suppress(NotEstimable):
        test = bns_test(returns)
    return {
        **{name: value for name, (value, _) in found.items()},
        **{
            "falls": falls,
            "rises": rises,
            "quarticity": quarticity(returns),
            "bns": test[0],
            "bns_p": test[1],
        },
        "reason": "; ".join(dict.fromkeys(reason for _, reason in found.values() if reason)),
    }
