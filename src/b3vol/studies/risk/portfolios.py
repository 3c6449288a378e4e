"""A portfolio as a series of its own, and the portfolio of least variance."""

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats
from b3vol.estimators.matrices.algebra import (
    correlations,
    minimum_variance_weights,
    nearest_semidefinite,
)
from b3vol.studies.risk.panel import Panel

PORTFOLIO = "portfolio"
_LEAST_SHARE_PRESENT = 0.9


def portfolio_days(panel: Panel, weights: Floats) -> pd.DataFrame:
    """The daily returns and realized variances of a portfolio that is rebalanced every day.

    Where up to a tenth of it has no prices, the rest is scaled up to the whole.
    """
    known = panel.returns.notna().to_numpy(copy=True)
    if panel.sessions is not None:
        known &= ~np.isnan(np.diagonal(panel.sessions, axis1=1, axis2=2))
    present = known @ np.abs(weights) / np.abs(weights).sum()
    rows = np.flatnonzero(present >= _LEAST_SHARE_PRESENT)
    held = (known * weights)[rows] / present[rows, None]

    def log_return(returns: pd.DataFrame) -> Floats:
        simple = np.nansum(held * np.expm1(returns.to_numpy()[rows]), axis=1)
        return np.log1p(np.maximum(simple, -0.99))

    whole, night = log_return(panel.returns), log_return(panel.overnight)
    days = pd.DataFrame({"ticker": PORTFOLIO, "day": panel.returns.index[rows], "unseen": 0.0})
    days = days.assign(close_to_close=whole, daily_return=whole)
    if panel.sessions is None:
        return days
    variances = [w @ np.nan_to_num(panel.sessions[i]) @ w for i, w in zip(rows, held, strict=True)]
    return days.assign(overnight=night, rcov=variances, **{"return": whole - night})


def least_variance_weights(covariances: Floats, sample_size: float) -> Floats:
    """The weights of least variance, with correlations shrunk towards their mean.

    The shrinkage grows with the number of tickers, relative to the sample's size in returns.
    """
    count = len(covariances)
    deviations = np.sqrt(np.diag(covariances))
    found = correlations(covariances)
    mean = float(np.nanmean(found[~np.eye(count, dtype=bool)]))
    share = count / (count + sample_size)
    shrunk = (1 - share) * nearest_semidefinite(np.where(np.isnan(found), mean, found))
    shrunk += share * np.where(np.eye(count, dtype=bool), 1, max(mean, 0))
    return minimum_variance_weights(shrunk * np.outer(deviations, deviations))
