"""The default forecast of risk: a fixed blend of exponential means, from a week's to four years'.

It has nothing to fit, so no bound can make it deaf to a fall. Half of it is the squared returns'
blend. Where days have a realized variance or a range, the other half is the faster blend of those,
scaled to the whole day. docs/methods/risk.md says how the weights were chosen.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats, Ints
from b3vol.forecasting.tails import WARM_UP, recent_level

LONG_RUN_DAYS = 1000
# Each mean's daily decay, with its weight. The long run has the rest of the returns' weight.
_OF_RETURNS = {0.8: 0.35, 0.95: 0.45}
_OF_SESSIONS = {0.5: 0.5, 0.85: 0.5}
_SESSIONS_SHARE = 0.5
_LARGEST_SHOCK = 5
PARTS = (
    *("Returns, about a week", "Returns, about a month", "Returns, long run"),
    *("Sessions, about two days", "Sessions, about a week"),
)


class Blend:
    """The exponential means after each day, of `returns` and of the `sessions`' variances.

    Either may be NaN on any day. The slowest mean remembers about `long_run` days. `means` and
    `weights` have a column for each of the `PARTS`, or for the first three without sessions.
    """

    def __init__(self, returns: Floats, sessions: Floats, long_run: int = LONG_RUN_DAYS) -> None:
        squares, slowest = returns**2, 1 - 1 / long_run
        ordinary = without_extremes(squares)
        decays = [*_OF_RETURNS, slowest]
        weights = np.array([*_OF_RETURNS.values(), 1 - sum(_OF_RETURNS.values())])
        means = [*(smoothed(squares, decay) for decay in _OF_RETURNS), smoothed(ordinary, slowest)]
        self.weights = np.tile(weights, (len(returns), 1))
        known = (sessions > 0) & ~np.isnan(returns)
        if known.any():
            sessions = np.where(known, sessions, np.nan)
            scale = smoothed(np.where(known, ordinary, np.nan), slowest)
            scale = scale / smoothed(without_extremes(sessions), slowest)
            means += [np.nan_to_num(scale * smoothed(sessions, decay)) for decay in _OF_SESSIONS]
            decays += _OF_SESSIONS
            # The sessions' share fades when the latest days have none, as their means go stale.
            share = _SESSIONS_SHARE * smoothed(known.astype(float), max(_OF_SESSIONS))
            share = np.where(known.cumsum() >= WARM_UP, share, 0)[:, None]
            self.weights = np.hstack([(1 - share) * weights, share * [*_OF_SESSIONS.values()]])
        self.means, self.decays = np.column_stack(means), np.array(decays)

    def variances(self, rows: Ints, horizons: Sequence[int]) -> Floats:
        """The variance over each horizon after each of these rows.

        Every day to come is expected to feed its own forecast into the means.
        """
        means, weights = self.means[rows], self.weights[rows]
        total, totals = np.zeros(len(rows)), {}
        for day in range(1, max(horizons) + 1):
            expected = (means * weights).sum(axis=1)
            means = self.decays * means + (1 - self.decays) * expected[:, None]
            total = total + expected
            if day in horizons:
                totals[day] = total
        return np.column_stack([totals[horizon] for horizon in horizons])

    def expected(self, warm_up: int = WARM_UP) -> Floats:
        """Each day's variance as forecast the evening before, once `warm_up` days are behind it."""
        variances = (self.means * self.weights).sum(axis=1)
        is_ready = ((~np.isnan(variances)).cumsum() >= warm_up) & (variances > 0)
        return np.append(np.nan, np.where(is_ready, variances, np.nan)[:-1])


def smoothed(values: Floats, decay: float) -> Floats:
    """The exponential mean up to each day. A NaN leaves it as it was."""
    return pd.Series(values).ewm(alpha=1 - decay, ignore_na=True).mean().to_numpy()


def without_extremes(variances: Floats) -> Floats:
    """Limit each variance by the level before it, or one crash would lift a slow mean for years."""
    limits = _LARGEST_SHOCK**2 * recent_level(variances, 0.94)
    return np.where(variances > limits, limits, variances)
