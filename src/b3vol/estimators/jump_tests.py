"""Whether a day holds a jump."""

import math

import numpy as np

from b3vol.arrays import Floats
from b3vol.errors import NotEstimable
from b3vol.estimators.realized import bipower, rcov, tripower_quarticity


def bns_test(returns: Floats, ratio: bool = True, bounded: bool = True) -> tuple[float, float]:
    """The statistic and two-sided p-value of Barndorff-Nielsen and Shephard (2006) for one day.

    The default is the ratio form, with quarticity over squared bipower variation at least 1.
    """
    total, smooth, fourth = rcov(returns), bipower(returns), tripower_quarticity(returns)
    if not fourth > 0:
        raise NotEstimable("no three consecutive returns are all different from zero")
    excess, scale = total - smooth, fourth
    if ratio:
        excess, scale = excess / total, max(fourth / smooth**2, float(bounded))
    statistic = float(excess * np.sqrt(len(returns) / ((np.pi**2 / 4 + np.pi - 5) * scale)))
    return statistic, math.erfc(abs(statistic) / math.sqrt(2))
