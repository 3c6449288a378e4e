"""Noticing two series that were read as one, from prices that jump to and fro."""

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.data.days import Day

_FEWEST_FLIPS = 6
# In a crash, bars do swing to and fro: 7% of PETR4's did on 19 March 2020.
_LEAST_SHARE = {"trades": 0.005, "bars": 0.15, "daily": 0.15}


def price_flips(day: Day) -> str:
    """Return a warning if the day's prices jump to and fro between two levels, or else ""."""
    prices: Floats = day["price" if day.kind == "trades" else "close"]
    steps = prices[1:] - prices[:-1]
    (moves,) = (np.abs(steps) > 0.02 * prices[1:]).nonzero()
    if len(moves) <= _FEWEST_FLIPS:
        return ""
    # A cheap share moves several percent with each tick.
    tick = min(np.abs(steps[steps != 0]).min(), 0.01)
    moves = moves[np.abs(steps[moves]) > 5.5 * tick]
    back = np.abs(steps[moves[1:]] + steps[moves[:-1]]) < 0.5 * np.abs(steps[moves[1:]])
    if back.sum() < max(_FEWEST_FLIPS, _LEAST_SHARE[day.kind] * len(steps), len(back) / 2):
        return ""
    at = moves[1:][back][0]
    return (
        f"the price flips {back.sum():,} times between distant levels, such as {prices[at]:g} and "
        f"{prices[at + 1]:g}; two series may be mixed, which makes the variance meaningless"
    )
