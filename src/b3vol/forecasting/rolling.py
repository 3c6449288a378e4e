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
from b3vol.errors import NotEstimable, check_choice
from b3vol.forecasting import fitters
from b3vol.forecasting.catalog import HORIZONS, MODELS, WINDOW, InsanityFilter
from b3vol.forecasting.insanity_filter import Range, filter_forecasts
from b3vol.forecasting.origins import Origins, Submission

FEWEST_FORECASTS = 10


@dataclass(frozen=True)
class Forecasts:
    """A model's forecasts, with a row for each of `origins.rows` and a column for each horizon."""

    model: str
    daily: pd.DataFrame
    origins: Origins
    submission: Submission

    def variances(self, wild: InsanityFilter = "yesterday") -> Floats:
        """The forecasts of the mean daily variance, after the insanity filter `wild`."""
        return filter_forecasts(self.unfiltered, self._range, wild)

    def replaced(self, wild: InsanityFilter = "yesterday") -> Mask:
        """Which forecasts the filter replaced."""
        return self.variances(wild) != self.unfiltered

    def return_variance(self, wild: InsanityFilter = "yesterday") -> Floats:
        """The next return's variance: the model's own if it has one, and else the target's."""
        column = self.origins.horizons.index(1)
        own = self.submission.return_variance
        forecast = self.variances(wild)[:, column]
        return forecast if own is None else np.where(self.replaced(wild)[:, column], forecast, own)

    @cached_property
    def unfiltered(self) -> Floats:
        """The forecasts before the filter. A model of returns is rescaled to the target's mean."""
        if not MODELS[self.model].sees_only_returns:
            return self.submission.variances
        squares = np.nanmean(self.origins.windows(self.daily["return"] ** 2), axis=1)[:, None]
        return self.submission.variances * self._range.mean / np.where(squares, squares, np.nan)

    untamed = property(lambda self: self.unfiltered, doc="A released name of `unfiltered`.")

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
    """Forecast the mean daily variance from every day after the first window.

    Parameters
    ----------
    daily : DataFrame with a row a day, in order, and the measures that the model reads
        The target is `rcov`, or without that column the square of `return`.
    model : str
        Of returns: "ewma", "garch", "tarch", "egarch" or "sv". Of realized measures: "long_memory",
        "har", "log_har", "har_j", "harq", "har_cj", "semivariance_har", "char", "realized_garch",
        "heavy" or "yesterday".
    window : int
        The number of days before each origin that the model sees.
    horizons : sequence of int
        The numbers of days over which the variance is averaged.
    refit_days : int
        The number of days between fits.

    Returns
    -------
    Forecasts
        Its `variances(wild)`, in the target's unit, has origins as rows and horizons as columns.

    Raises
    ------
    NotEstimable
        If no day follows the first window, a value is missing, a realized variance is not positive,
        or the window is too short for a HAR. Fits that fail go into `submission.failures` instead.
    ValueError
        If the model is unknown or lacks a measure, or a number of days is below 1.

    Examples
    --------
    >>> daily = pd.DataFrame({"rcov": np.random.default_rng(1).lognormal(size=302)})
    >>> rolling_forecasts(daily, "har", horizons=[1]).variances().ravel().round(2)
    array([1.48, 1.47])
    """
    if len(daily) <= window:
        raise NotEstimable(_too_short(daily, window))
    return forecasts_at(daily, model, np.arange(window, len(daily)), window, horizons, refit_days)


def next_forecasts(
    daily: pd.DataFrame,
    model: str,
    window: int = WINDOW,
    horizons: Sequence[int] = HORIZONS,
    wild: InsanityFilter = "yesterday",
) -> pd.DataFrame:
    """Forecast the mean daily variance after the last day.

    Parameters
    ----------
    daily, model, window, horizons
        As in `rolling_forecasts`, which lists the models. Fewer days than `window` are all used.
    wild : {"yesterday", "mean", "mean_if_low", "clip", "positive"}
        What replaces a forecast outside the range of the window's daily variances.

    Returns
    -------
    DataFrame
        A row for each `horizon`: its `variance` in the target's unit, whether that was `replaced`,
        and the `bounds` on which the fit ended.

    Raises
    ------
    NotEstimable, ValueError
        If there are no days, the fit fails or the rule is unknown; else as in `rolling_forecasts`.

    Examples
    --------
    >>> daily = pd.DataFrame({"rcov": np.random.default_rng(1).lognormal(size=300)})
    >>> next_forecasts(daily, "har").variance.round(2).tolist()
    [1.48, 1.43, 1.45]
    """
    if daily.empty:
        raise NotEstimable(_too_short(daily, window))
    last = daily.tail(max(window, 0))
    found = forecasts_at(last, model, np.array([len(last)]), len(last), horizons, 1)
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
    """Raise `NotEstimable` unless the window leaves enough days to score forecasts on."""
    if len(daily) < window + FEWEST_FORECASTS:
        raise NotEstimable(_too_short(daily, window))


def _too_short(daily: pd.DataFrame, window: int) -> str:
    return f"the series is too short: {len(daily)} days, for a window of {window}"


def forecasts_at(
    daily: pd.DataFrame, model: str, rows: Ints, window: int, horizons: Sequence[int], refit: int
) -> Forecasts:
    """Forecast from each of `rows` on, with at most `window` of the rows before it."""
    check_choice("model", model, MODELS)
    if not len(horizons) or any(n < 1 or n % 1 for n in (*horizons, window, refit)):
        raise ValueError("the horizons, the window and the days between fits must be 1, 2, ...")
    reads = MODELS[model].reads
    if missing := [name for name in reads if name not in daily]:
        raise ValueError(f"{model} needs the daily measures {', '.join(missing)}")
    used = [name for name in daily if name in (*reads, "rcov")]
    inputs = daily[used].astype(float).reset_index(drop=True)
    if not np.isfinite(inputs.to_numpy()).all():
        raise NotEstimable("the series has a missing or infinite value")
    if "rcov" in inputs and not (inputs.rcov > 0).all():
        raise NotEstimable("a realized variance is not positive")
    origins = Origins(rows, window, refit, tuple(map(int, horizons)))
    with_next_day = inputs.reindex(range(len(inputs) + 1))
    # An explosive fit overflows, and the insanity filter then replaces its forecast.
    with np.errstate(over="ignore"):
        submission = getattr(fitters, model)(with_next_day, origins)
    return Forecasts(model, inputs, origins, submission)
