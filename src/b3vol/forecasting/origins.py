"""The days from which forecasts are made, and the two ways of fitting a model at each."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from b3vol.common.arrays import Floats, Ints
from b3vol.errors import NotEstimable
from b3vol.models.har import PERIODS
from b3vol.models.least_squares import window_regressions

_SPARE_DAYS = 10
_LAGS = max(PERIODS)


@dataclass(frozen=True)
class Origins:
    """At an origin a model sees up to `window` rows before it, and forecasts from that row on."""

    rows: Ints
    window: int
    refit_days: int
    horizons: tuple[int, ...]

    def windows(self, series: pd.Series) -> Floats:
        """A row for each origin, with the values of its window. A short one starts with NaN."""
        padded = np.append(np.full(self.window, np.nan), series.to_numpy(float))
        return sliding_window_view(padded, self.window)[self.rows]


@dataclass(frozen=True)
class Submission:
    """A model's forecasts before any rescaling or filter, by origin (rows) and horizon (columns).

    `return_variance` is that of the next day's return, if the model has one. `bounds` and
    `failures` are keyed by the position of the origin at which a fit ended on a bound, or failed.
    """

    variances: Floats
    return_variance: Floats | None = None
    bounds: dict[int, tuple[str, ...]] = field(default_factory=dict)
    failures: dict[int, str] = field(default_factory=dict)


def by_likelihood(
    origins: Origins,
    series: list[pd.Series],
    fit: Callable[..., Any],
    ahead: Callable[..., tuple[Floats, float]],
) -> Submission:
    """Fit a model at every `refit_days`-th origin, and forecast from each origin.

    `fit` takes each series' window and the last fit. `ahead` takes a fit, the last series since its
    window began, and a number of days; it returns their variances and the next return's.
    Where a fit fails, the last good one is used. Until there is one, forecasts are missing.
    """
    days, count = max(origins.horizons), len(origins.rows)
    paths, of_returns = np.full((count, days), np.nan), np.full(count, np.nan)
    columns = [column.to_numpy(float, copy=True) for column in series]
    bounds, failures = {}, {}
    fitted, start = None, 0
    for index, row in enumerate(origins.rows.tolist()):
        if index % origins.refit_days == 0:
            try:
                first = max(row - origins.window, 0)
                fitted, start = fit(*(column[first:row] for column in columns), fitted), first
                if getattr(fitted, "bounds", ()):
                    bounds[index] = fitted.bounds
            except NotEstimable as reason:
                failures[index] = str(reason)
        if fitted is not None:
            paths[index], of_returns[index] = ahead(fitted, columns[-1][start:row], days)
    horizons = np.array(origins.horizons)
    means = paths.cumsum(axis=1)[:, horizons - 1] / horizons
    return Submission(means, of_returns, bounds, failures)


def by_regression(
    origins: Origins, variance: pd.Series, design: pd.DataFrame, logs: bool = False
) -> Submission:
    """Fit a HAR regression for each horizon, on the rows whose lags and target lie in the window.

    Row t of `design` is known the day before t. In `logs`, forecasts get the lognormal correction.
    """
    regressors = design.assign(constant=1.0).to_numpy()
    fits = origins.rows[:: origins.refit_days]
    latest = np.arange(len(origins.rows)) // origins.refit_days
    needed = _LAGS + max(origins.horizons) + regressors.shape[1] + _SPARE_DAYS
    if (shortest := min(origins.window, fits[0])) < needed:
        raise NotEstimable(f"the series is too short: {shortest} values, fewer than {needed}")
    columns = []
    for horizon in origins.horizons:
        target = mean_ahead(variance, horizon)
        starts, ends = np.maximum(fits - origins.window, 0) + _LAGS, fits - horizon + 1
        coefficients, noise = window_regressions(
            np.log(target) if logs else target, regressors, starts, ends
        )
        fitted = (regressors[origins.rows] * coefficients[latest]).sum(axis=1)
        columns.append(np.exp(fitted + noise[latest] / 2) if logs else fitted)
    return Submission(np.column_stack(columns))


def mean_ahead(variance: pd.Series, horizon: int) -> Floats:
    """The target: the mean of `horizon` days from each row on, missing where they run out."""
    padded = np.append(variance.to_numpy(float), np.full(horizon - 1, np.nan))
    return sliding_window_view(padded, horizon).mean(axis=1)
