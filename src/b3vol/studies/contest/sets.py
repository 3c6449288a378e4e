"""Model confidence sets."""

import numpy as np
import pandas as pd
from arch.bootstrap import MCS

_BLOCK_DAYS = 10


def confidence_set(
    losses: pd.DataFrame, draws: int, rng: np.random.Generator, horizon: int = 1
) -> pd.Series:
    """Each model's p-value in the set of Hansen, Lunde and Nason (2011), by the range statistic.

    The bootstrap's blocks outlast the overlap of the targets. It takes three of them to say anything.
    """
    block = max(_BLOCK_DAYS, 2 * horizon)
    if horizon > 1 and len(losses) < 3 * block:
        return pd.Series(np.nan, losses.columns)
    # Models that fell back on the same forecast are one model, whose differences have no variance.
    twin = {
        name: next(other for other in losses if losses[other].equals(losses[name]))
        for name in losses
    }
    distinct = losses[list(dict.fromkeys(twin.values()))] / losses.mean(axis=None)
    if distinct.shape[1] == 1:
        return pd.Series(1.0, losses.columns)
    test = MCS(distinct, 0.1, draws, block, seed=rng)
    test.compute()
    return pd.Series(twin).map(test.pvalues["Pvalue"])
