"""A filter that drops trades at random, to see how often a test finds an effect of nothing."""

import numpy as np

from b3vol.data.days import Day

# What the Brownlees-Gallo filter removes in Table 1 of Araújo and Montini (2015).
_SHARE_REMOVED = 0.035


def placebo_filter(day: Day, rng: np.random.Generator) -> Day:
    return day.where(rng.random(len(day)) >= _SHARE_REMOVED)
