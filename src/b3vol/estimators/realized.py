"""Realized variance and the other simple functions of a day's returns.

A function named `*_terms` gives each return's part of the estimate, for the bootstrap to resample.
"""

import math

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.errors import NotEstimable


def checked_returns(returns: Floats, least: int) -> Floats:
    returns = np.asarray(returns, dtype=np.float64)
    if len(returns) < least:
        raise NotEstimable(f"{len(returns)} returns, fewer than {least}")
    if not np.isfinite(returns).all():
        raise NotEstimable("a return is missing or infinite")
    return returns


def rcov_terms(returns: Floats) -> Floats:
    return checked_returns(returns, 1) ** 2


def medrv_terms(returns: Floats) -> Floats:
    size = np.abs(checked_returns(returns, 3))
    before, here, after = size[:-2], size[1:-1], size[2:]
    terms = np.zeros(len(size))
    terms[1:-1] = np.maximum(np.minimum(before, here), np.minimum(np.maximum(before, here), after))
    return np.pi / (6 - 4 * np.sqrt(3) + np.pi) * len(size) / (len(size) - 2) * terms**2


def minrv_terms(returns: Floats) -> Floats:
    size = np.abs(checked_returns(returns, 2))
    terms = np.append(np.minimum(size[:-1], size[1:]), 0.0)
    return np.pi / (np.pi - 2) * len(size) / (len(size) - 1) * terms**2


def rcov(returns: Floats) -> float:
    """Compute the realized variance, sum r_i^2 (Andersen and Bollerslev, 1998).

    Parameters
    ----------
    returns : array of the day's M log returns, in decimals

    Returns
    -------
    daily_variance : float, in decimals

    Raises
    ------
    NotEstimable
        With no returns, or one that is not finite.

    Examples
    --------
    >>> round(rcov([0.01, -0.02, 0.01, 0.03]), 6)
    0.0015
    """
    return float(rcov_terms(returns).sum())


def medrv(returns: Floats) -> float:
    """Estimate the variance without jumps, from medians (Andersen, Dobrev and Schaumburg, 2012).

    It is pi / (6 - 4 sqrt 3 + pi) * M / (M - 2) * sum median(|r_i-1|, |r_i|, |r_i+1|)^2.

    Parameters
    ----------
    returns : array of the day's M log returns, in decimals

    Returns
    -------
    daily_variance : float, in decimals

    Raises
    ------
    NotEstimable
        With fewer than 3 returns, or one that is not finite.

    Examples
    --------
    >>> round(medrv([0.01, -0.02, 0.01, 0.03]), 6)
    0.001419
    """
    return float(medrv_terms(returns).sum())


def minrv(returns: Floats) -> float:
    """Estimate the variance without jumps, from minima (Andersen, Dobrev and Schaumburg, 2012).

    It is pi / (pi - 2) * M / (M - 1) * sum min(|r_i|, |r_i+1|)^2.

    Parameters
    ----------
    returns : array of the day's M log returns, in decimals

    Returns
    -------
    daily_variance : float, in decimals

    Raises
    ------
    NotEstimable
        With fewer than 2 returns, or one that is not finite.

    Examples
    --------
    >>> round(minrv([0.01, -0.02, 0.01, 0.03]), 6)
    0.001101
    """
    return float(minrv_terms(returns).sum())


def bipower(returns: Floats) -> float:
    """Compute bipower variation, pi / 2 sum |r_i r_i+1| (Barndorff-Nielsen and Shephard, 2004).

    Parameters
    ----------
    returns : array of the day's M log returns, in decimals

    Returns
    -------
    float
        The daily variance without jumps, in decimals.

    Raises
    ------
    NotEstimable
        With fewer than 2 returns, or one that is not finite.

    Examples
    --------
    >>> round(bipower([0.01, -0.02, 0.01, 0.03]), 6)
    0.0011
    """
    size = np.abs(checked_returns(returns, 2))
    return float(np.pi / 2 * np.sum(size[1:] * size[:-1]))


def quarticity(returns: Floats) -> float:
    """Compute the realized quarticity, M / 3 * sum r_i^4.

    Parameters
    ----------
    returns : array of the day's M log returns, in decimals

    Returns
    -------
    quarticity : float, in the units of a daily variance squared

    Raises
    ------
    NotEstimable
        With no returns, or one that is not finite.

    Examples
    --------
    >>> round(quarticity([0.01, -0.02, 0.01, 0.03]), 9)
    1.32e-06
    """
    return float(len(returns) / 3 * np.sum(checked_returns(returns, 1) ** 4))


def tripower_quarticity(returns: Floats) -> float:
    """Compute the jump-free quarticity, M^2 / (M - 2) sum |r_i r_i+1 r_i+2|^(4/3) / E(|Z|^(4/3))^3.

    Parameters
    ----------
    returns : array of the day's M log returns, in decimals

    Returns
    -------
    quarticity : float, in the units of a daily variance squared

    Raises
    ------
    NotEstimable
        With fewer than 3 returns, or one that is not finite.

    Examples
    --------
    >>> round(tripower_quarticity([0.01, -0.02, 0.01, 0.03]), 9)
    1.872e-06
    """
    size = np.abs(checked_returns(returns, 3)) ** (4 / 3)
    count = len(size)
    moment = 2 ** (2 / 3) * math.gamma(7 / 6) / math.gamma(1 / 2)
    return float(count**2 / (count - 2) / moment**3 * np.sum(size[2:] * size[1:-1] * size[:-2]))


def semivariances(returns: Floats) -> tuple[float, float]:
    """Split the realized variance between the negative and the positive returns.

    Parameters
    ----------
    returns : array of the day's M log returns, in decimals

    Returns
    -------
    falls, rises : float, daily variances in decimals

    Raises
    ------
    NotEstimable
        With no returns, or one that is not finite.

    Examples
    --------
    >>> np.round(semivariances([0.01, -0.02, 0.01, 0.03]), 6).tolist()
    [0.0004, 0.0011]
    """
    returns = checked_returns(returns, 1)
    return float(np.sum(returns[returns < 0] ** 2)), float(np.sum(returns[returns > 0] ** 2))


def skewness(returns: Floats) -> float:
    """Compute sqrt(M) sum r^3 / RV^(3/2) (Amaya, Christoffersen, Jacobs and Vasquez, 2015)."""
    return float(np.sqrt(len(returns)) * np.sum(returns**3) / _positive_rcov(returns) ** 1.5)


def kurtosis(returns: Floats) -> float:
    """Compute M sum r^4 / RV^2, which is near 3 for normal returns."""
    return float(len(returns) * np.sum(returns**4) / _positive_rcov(returns) ** 2)


def rcov_interval(returns: Floats) -> tuple[float, float]:
    """Give the 95% limits of the day's variance, RV exp(±1.96 sqrt(2/3 sum r^4) / RV).

    This logarithmic form covers better than the plain one (Barndorff-Nielsen and Shephard, 2002).
    """
    variance = _positive_rcov(returns)
    factor = math.exp(1.959964 * math.sqrt(2 / 3 * np.sum(returns**4)) / variance)
    return variance / factor, variance * factor


def _positive_rcov(returns: Floats) -> float:
    variance = rcov(checked_returns(returns, 3))
    if not variance > 0:
        raise NotEstimable("the price does not move")
    return variance
