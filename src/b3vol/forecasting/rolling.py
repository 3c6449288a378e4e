"""Forecasts of the mean daily variance over each horizon, from a rolling window or the last one.

`daily` has a row a day, in order, and the columns that the model `reads`. The target is its `rcov`.
A frame without one has the squared return as its target, and suits the models of daily returns.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats, Ints, Mask
from b3vol.errors import NotEstimable
from b3vol.forecasting import fitters
from b3vol.forecasting.catalog import CONTESTANTS
from b3vol.forecasting.choices import HORIZONS, WINDOW, WildRule
from b3vol.forecasting.insanity_filter import Range, tamed
from b3vol.forecasting.origins import Origins, Submission

FEWEST_FORECASTS = 10


@dataclass(frozen=True)
class Forecasts:
    """Arrays have a row for each of `origins.rows`, and a column for each horizon."""

    model: str
    daily: pd.DataFrame
    origins: Origins
    submission: Submission

    def variances(self, wild: WildRule = "yesterday") -> Floats:
        return tamed(self.untamed, self._range, wild)

    def replaced(self, wild: WildRule = "yesterday") -> Mask:
        return self.variances(wild) != self.untamed

    def return_variance(self, wild: WildRule = "yesterday") -> Floats:
        """Of the next day's return: the model's own if it has one, and else the target's."""
        column, own = self.origins.horizons.index(1), self.submission.return_variance
        forecast = self.variances(wild)[:, column]
        return forecast if own is None else np.where(self.replaced(wild)[:, column], forecast, own)

    @cached_property
    def untamed(self) -> Floats:
        """A model of returns is scaled by its window's mean target over its mean squared return."""
        if not CONTESTANTS[self.model].sees_only_returns:
            return self.submission.variances
        squares = self.origins.windows(self.daily["return"] ** 2).mean(axis=1)[:, None]
        return self.submission.variances * self._range.mean / np.where(squares, squares, np.nan)

    @cached_property
    def _range(self) -> Range:
        if "rcov" in self.daily:
            return Range.of_realized(self.origins.windows(self.daily.rcov))
        return Range.of_squares(self.origins.windows(self.daily["return"] ** 2))


def rolling_forecasts(
    daily: pd.DataFrame,
    model: str,
    window: int = WINDOW,
    horizons: Sequence[int] = HORIZONS,
    refit_days: int = 1,
) -> Forecasts:
    """From each day after the first window on, using only the `window` days before it."""
    if len(daily) <= window:
        raise NotEstimable(_too_short(daily, window))
    return _forecasts(daily, model, np.arange(window, len(daily)), window, horizons, refit_days)


def next_forecasts(
    daily: pd.DataFrame,
    model: str,
    window: int = WINDOW,
    horizons: Sequence[int] = HORIZONS,
    wild: WildRule = "yesterday",
) -> pd.DataFrame:
    """For the days after the last, from the last `window` days, or all of them if there are fewer.

    A row for each `horizon`: its `variance`, whether it was `replaced`, and the fit's `bounds`.
    Raises `NotEstimable` if the model cannot be fitted.
    """
    if daily.empty:
        raise NotEstimable(_too_short(daily, window))
    last = daily.tail(max(window, 0))
    found = _forecasts(last, model, np.array([len(last)]), len(last), horizons, 1)
    if found.submission.failures:
        raise NotEstimable(found.submission.failures[0])
    return pd.DataFrame(
        {
            "horizon": found.origins.horizons,
            "variance": found.variances(wild)[0],
            "replaced": found.replaced(wild)[0],
            "bounds": ", ".join(found.submission.bounds.get(0, ())),
        }
    )


def check_length(daily: pd.DataFrame, window: int) -> None:
    if len(daily) < window + FEWEST_FORECASTS:
        raise NotEstimable(_too_short(daily, window))


def _too_short(daily: pd.DataFrame, window: int) -> str:
    return f"the series is too short: {len(daily)} days, for a window of {window}"


def _forecasts(
    daily: pd.DataFrame, model: str, rows: Ints, window: int, horizons: Sequence[int], refit: int
) -> Forecasts:
    if model not in CONTESTANTS:
        raise ValueError(f"unknown model {model!r}: choose from {', '.join(CONTESTANTS)}")
    if not len(horizons) or any(n < 1 or n % 1 for n in (*horizons, window, refit)):
        raise ValueError("the horizons, the window and the days between fits must be 1, 2, ...")
    contestant = CONTESTANTS[model]
    if missing := [name for name in contestant.reads if name not in daily]:
        raise ValueError(f"{model} needs the daily measures {', '.join(missing)}")
    used = [name for name in daily if name in (*contestant.reads, "rcov")]
    inputs = daily[used].astype(float).reset_index(drop=True)
    if not np.isfinite(inputs.to_numpy()).all():
        raise NotEstimable("the series has a missing or infinite value")
    if "rcov" in inputs and not (inputs.rcov > 0).all():
        raise NotEstimable("a realized variance is not positive")
    origins = Origins(rows, window, refit, tuple(map(int, horizons)))
    # An explosive fit overflows, and the rule for wild forecasts takes over.
    with np.errstate(over="ignore"):
        submission = getattr(fitters, contestant.fitter)(
            inputs.reindex(range(len(inputs) + 1)), origins, *contestant.options
        )
    return Forecasts(model, inputs, origins, submission)
