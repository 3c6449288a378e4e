"""One-day forecasts from a rolling window."""

from collections import Counter

import numpy as np
import pandas as pd

from b3vol.arrays import Floats
from b3vol.errors import NotEstimable
from b3vol.forecasting.contestants import CONTESTANTS
from b3vol.problems import Problems

FEWEST_FORECASTS = 10


def check_length(daily: pd.DataFrame, window: int) -> None:
    if len(daily) < window + FEWEST_FORECASTS:
        raise NotEstimable(f"the series is too short: {len(daily)} days, for a window of {window}")


def rolling_forecasts(
    daily: pd.DataFrame, model: str, window: int, refit_days: int, problems: Problems
) -> Floats:
    """For each day after the first window. Every model must forecast every day, so:

    - where a fit fails, the last good one goes on, or else the window's mean squared return;
    - a forecast that is not positive becomes the window's least realized variance.
    """
    blocks, repairs = [], Counter[str]()
    forecaster, start = None, 0
    for origin in range(window, len(daily), refit_days):
        past, end = daily[origin - window : origin], min(origin + refit_days, len(daily))
        try:
            forecaster, start = CONTESTANTS[model].fit(past), origin - window
        except NotEstimable as reason:
            repairs[f"fits were replaced by the last good one, or the mean: {reason}"] += 1
        block = np.full(end - origin, np.mean(past["return"] ** 2))
        try:
            if forecaster:
                block = forecaster(daily[start:end])[origin - start :]
        except NotEstimable:
            repairs["blocks of forecasts overflowed, and were replaced by the mean"] += 1
        repairs["negative variance forecasts were replaced"] += int(np.sum(~(block > 0)))
        blocks.append(np.where(block > 0, block, past.rcov.min()))
    for repair, count in (+repairs).items():
        problems.add(model, f"{count} {repair}")
    return np.concatenate(blocks)
