"""Tests of whether a day holds a jump."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from b3vol.common.arrays import Floats
from b3vol.errors import NotEstimable
from b3vol.estimators.realized import bipower, checked_returns, rcov, tripower_quarticity


def bns_test(returns: Floats, ratio: bool = True, bounded: bool = True) -> tuple[float, float]:
    """Test for jumps by `rcov`'s excess over `bipower` (Barndorff-Nielsen and Shephard, 2006).

    Parameters
    ----------
    returns : array of the day's log returns, in decimals
    ratio : bool
        Whether the excess is taken as a share of the realized variance.
    bounded : bool
        Whether the ratio form holds quarticity over squared bipower variation at 1 or more.

    Returns
    -------
    statistic, p_value : float
        The statistic is standard normal without jumps. The p-value is two-sided.

    Raises
    ------
    NotEstimable
        If a return is not finite, or no three in a row all differ from zero.

    Examples
    --------
    >>> round(bns_test([0.001, -0.001] * 40 + [0.02])[0], 2)
    7.8
    """
    total, smooth, fourth = rcov(returns), bipower(returns), tripower_quarticity(returns)
    if not fourth > 0:
        raise NotEstimable("no three consecutive returns are all different from zero")
    excess, scale = total - smooth, fourth
    if ratio:
        excess, scale = excess / total, scale / smooth**2
        if bounded:
            scale = max(scale, 1.0)
    statistic = float(excess * np.sqrt(len(returns) / ((np.pi**2 / 4 + np.pi - 5) * scale)))
    return statistic, math.erfc(abs(statistic) / math.sqrt(2))


def jiang_oomen_test(returns: Floats) -> tuple[float, float]:
    """Compute the ratio statistic of Jiang and Oomen (2008), and its two-sided p-value.

    It compares the realized variance with a variance swap's, and has the sign of the jump.
    """
    returns = checked_returns(returns, 6)
    count = len(returns)
    # Products of four neighbours, each to the power 3/2, give the sixth moment without jumps.
    products = sliding_window_view(np.abs(returns) ** 1.5, 4).prod(axis=1).sum()
    if not products > 0:
        raise NotEstimable("no 4 consecutive returns are all different from zero")
    moment = 2 ** (3 / 4) * math.gamma(5 / 4) / math.gamma(1 / 2)
    spread = 15 / 9 * count**3 / moment**4 / (count - 5) * products
    swap = 2 * np.sum(np.expm1(returns) - returns)
    statistic = float(count * bipower(returns) / math.sqrt(spread) * (1 - rcov(returns) / swap))
    return statistic, math.erfc(abs(statistic) / math.sqrt(2))


def bns_parts(returns: Floats, significance: float = 0.01) -> tuple[float, float]:
    """Split the realized variance into its continuous and jump parts, by the one-sided BNS test."""
    statistic, p_value = bns_test(returns)
    return _parts(returns, statistic > 0 and p_value / 2 < significance)


def jiang_oomen_parts(returns: Floats, significance: float = 0.01) -> tuple[float, float]:
    return _parts(returns, jiang_oomen_test(returns)[1] < significance)


def _parts(returns: Floats, jumped: bool) -> tuple[float, float]:
    total = rcov(returns)
    jump = max(total - bipower(returns), 0.0) if jumped else 0.0
    return total - jump, jump
