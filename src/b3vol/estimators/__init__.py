"""Realized estimators of one day's variance, in decimals.

Grid estimators take log returns; tick estimators take times and prices. Each raises
`NotEstimable` with a reason when the day cannot support it.
"""

from collections.abc import Callable

from b3vol.arrays import Floats
from b3vol.estimators.outlyingness import rowcov, rowcov_terms
from b3vol.estimators.realized import medrv, medrv_terms, minrv, minrv_terms, rcov, rcov_terms
from b3vol.estimators.two_scale import rrtscov

__all__ = ["medrv", "minrv", "rcov", "rowcov", "rrtscov"]

# Each gives one term per return; the terms add up to the estimate.
GRID_TERMS: dict[str, Callable[..., Floats]] = {
    "rcov": rcov_terms,
    "rowcov": rowcov_terms,
    "medrv": medrv_terms,
    "minrv": minrv_terms,
}
TICK_ESTIMATORS: dict[str, Callable[..., float]] = {"rrtscov": rrtscov}
