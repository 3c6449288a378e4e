"""Insanity filters, which replace a forecast outside the range of its window's daily variances."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.errors import check_choice
from b3vol.forecasting.catalog import INSANITY_FILTERS, InsanityFilter

_RECENT_DAYS = 22


@dataclass(frozen=True)
class Range:
    """Summaries of each window's daily variances, as columns with a row for each origin."""

    least: Floats
    greatest: Floats
    mean: Floats
    latest: Floats

    @classmethod
    def of_realized(cls, windows: Floats) -> Self:
        summaries = np.nanmin, np.nanmax, np.nanmean
        least, greatest, mean = (summary(windows, axis=1)[:, None] for summary in summaries)
        return cls(least, greatest, mean, windows[:, -1:])

    @classmethod
    def of_squares(cls, windows: Floats) -> Self:
        """One squared return is too noisy, so the latest variance is the last month's mean."""
        whole = cls.of_realized(windows)
        recent = windows[:, -_RECENT_DAYS:].mean(axis=1)[:, None]
        latest = np.where(recent > 0, recent, whole.mean)
        return cls(np.zeros_like(latest), whole.greatest, whole.mean, latest)


def filter_forecasts(forecasts: Floats, seen: Range, rule: InsanityFilter) -> Floats:
    """Apply one of the rules of docs/contest.md. A missing or infinite forecast is too low."""
    check_choice("rule", rule, INSANITY_FILTERS)
    forecasts = np.where(np.isfinite(forecasts), forecasts, 0.0)
    low = (forecasts < seen.least) | (forecasts <= 0)
    high = forecasts > seen.greatest
    floor = np.where(seen.least > 0, seen.least, seen.mean)
    match rule:
        case "yesterday":
            return np.where(low | high, seen.latest, forecasts)
        case "mean":
            return np.where(low | high, seen.mean, forecasts)
        case "mean_if_low":
            return np.where(low, seen.mean, forecasts)
        case "clip":
            return np.where(low, floor, np.minimum(forecasts, seen.greatest))
        case "positive":
            return np.where(forecasts > 0, forecasts, floor)
