"""The days from which forecasts are made, and the two ways of fitting a model at each."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from b3vol.common.arrays import Floats, Ints
from b3vol.errors import NotEstimable
from b3vol.models.least_squares import window_regressions

_SPARE_DAYS = 10


@dataclass(frozen=True)
class Origins:
    """At an origin a model sees the `window` rows before it, and forecasts from that row on."""

    rows: Ints
    window: int
    refit_days: int
    horizons: tuple[int, ...]

    def windows(self, series: pd.Series) -> Floats:
        return sliding_window_view(series.to_numpy(float), self.window)[self.rows - self.window]


@dataclass(frozen=True)
class Submission:
    """A model's own forecasts, a row for each origin and a column for each horizon.

    `return_variance` is the next day's, from a model that has one. `bounds` and `failures` are by
    the position of the origin at which a fit ended on a bound, or failed.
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
    """`fit(*windows, last fit)`, then `ahead(fit, *series, days)`: a path and a return variance.

    A fit filters on from its own window's start. Where one fails, the last good one goes on; before
    there is one, forecasts are missing.
    """
    days, count = max(origins.horizons), len(origins.rows)
    paths, of_returns = np.full((count, days), np.nan), np.full(count, np.nan)
    columns = [column.to_numpy(float, copy=True) for column in series]
    bounds, failures, fitted, start = {}, {}, None, 0
    for index, row in enumerate(origins.rows.tolist()):
        if index % origins.refit_days == 0:
            try:
                fitted = fit(*(column[row - origins.window : row] for column in columns), fitted)
                start = row - origins.window
                if hit := getattr(fitted, "bounds", ()):
                    bounds[index] = hit
            except NotEstimable as reason:
                failures[index] = str(reason)
        if fitted is not None:
            seen = (column[start:row] for column in columns)
            paths[index], of_returns[index] = ahead(fitted, *seen, days)
    horizons = np.array(origins.horizons)
    return Submission(
        paths.cumsum(axis=1)[:, horizons - 1] / horizons, of_returns, bounds, failures
    )


def by_regression(
    origins: Origins, variance: pd.Series, design: pd.DataFrame, lost_days: int, logs: bool = False
) -> Submission:
    """A regression for each horizon, on the window's rows whose lags and target lie inside it.

    Row t of `design` is known the day before t. In `logs`, forecasts get the lognormal correction.
    """
    regressors, columns = design.assign(constant=1.0).to_numpy(), []
    fits, latest = origins.rows[:: origins.refit_days], np.arange(len(origins.rows))
    latest //= origins.refit_days
    needed = lost_days + max(origins.horizons) + regressors.shape[1] + _SPARE_DAYS
    if origins.window < needed:
        raise NotEstimable(f"the series is too short: {origins.window} values, fewer than {needed}")
    for horizon in origins.horizons:
        target = mean_ahead(variance, horizon)
        coefficients, noise = window_regressions(
            np.log(target) if logs else target,
            regressors,
            fits - origins.window + lost_days,
            fits - horizon + 1,
        )
        fitted = (regressors[origins.rows] * coefficients[latest]).sum(axis=1)
        columns.append(np.exp(fitted + noise[latest] / 2) if logs else fitted)
    return Submission(np.column_stack(columns))


def mean_ahead(variance: pd.Series, horizon: int) -> Floats:
    """The target: the mean of `horizon` days from each row on, missing where they run out."""
    padded = np.append(variance.to_numpy(float), np.full(horizon - 1, np.nan))
    return sliding_window_view(padded, horizon).mean(axis=1)
