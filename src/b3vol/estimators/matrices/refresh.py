"""Refresh times, which put assets that trade at different moments on one clock."""

from collections.abc import Sequence

import numpy as np

from b3vol.common.arrays import Floats, Ints
from b3vol.common.compiled import compiled

# An asset's times, in order, and its prices.
Path = tuple[Floats, Floats]


def refresh_prices(paths: Sequence[Path]) -> tuple[Floats, Floats]:
    """Find the moments by which every asset has traded again, and each one's last price by then.

    Barndorff-Nielsen, Hansen, Lunde and Shephard (2011).
    """
    times, prices = (np.concatenate(parts).astype(float) for parts in zip(*paths, strict=True))
    edges = np.cumsum([0, *(len(path[0]) for path in paths)])
    return _refresh(times, prices, edges)


@compiled()
def _refresh(times: Floats, prices: Floats, edges: Ints) -> tuple[Floats, Floats]:
    """Find the refresh times of trades laid end to end, with asset i's starting at edges[i]."""
    assets = len(edges) - 1
    following = edges[:-1].copy()
    most = np.min(edges[1:] - edges[:-1])
    moments, sampled = np.empty(most), np.empty((most, assets))
    for count in range(most):
        moment = -np.inf
        for asset in range(assets):
            if following[asset] == edges[asset + 1]:
                return moments[:count], sampled[:count]
            moment = max(moment, times[following[asset]])
        moments[count] = moment
        for asset in range(assets):
            at = following[asset] + 1
            while at < edges[asset + 1] and times[at] <= moment:
                at += 1
            following[asset] = at
            sampled[count, asset] = prices[at - 1]
    return moments, sampled
