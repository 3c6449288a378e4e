"""Sample moments, and their intervals."""

from typing import Literal

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats
from b3vol.inference.effects import Effect, from_influence


def moments(values: Floats, excess: bool = False) -> dict[str, float]:
    """Compute the mean, sample deviation, skewness and kurtosis, with NaN for too few values."""
    values = np.asarray(values, dtype=float)
    found = dict.fromkeys(("mean", "deviation", "skewness", "kurtosis"), np.nan)
    count = len(values)
    if count == 0:
        return found
    found["mean"] = values.sum() / count
    centred = values - found["mean"]
    # NumPy's third and fourth powers are thirty times slower than products of squares.
    squares = centred**2
    total = squares.sum()
    if count > 1:
        found["deviation"] = np.sqrt(total / (count - 1))
    if count > 2 and values.max() > values.min():
        found["skewness"] = squares @ centred * np.sqrt(count) / total**1.5
        found["kurtosis"] = squares @ squares * count / total**2 - (3 if excess else 0)
    return found


def pooled_shape(
    values: pd.Series, days: pd.Series, tickers: pd.Series, power: Literal[3, 4]
) -> Effect:
    """Average the tickers' skewness or excess kurtosis.

    Parameters
    ----------
    values, days, tickers : Series
        Each row's value, day and ticker. A ticker needs three distinct values.
    power : {3, 4}
        3 for skewness, and 4 for excess kurtosis.

    Returns
    -------
    Effect
        The `estimate`, with its 95% limits `lower` and `upper`.

    Raises
    ------
    ValueError
        If the power is neither.

    Examples
    --------
    >>> values = pd.Series(np.random.default_rng(0).exponential(size=1000))
    >>> round(pooled_shape(values, pd.Series(range(1000)), pd.Series(["A"] * 1000), 3).estimate, 1)
    2.2
    """
    if power not in (3, 4):
        raise ValueError(f"unknown power {power!r}: choose from 3, 4")
    usable = values.notna() & (values.groupby(tickers).transform("nunique") > 2)
    values, days, tickers = values[usable], days[usable], tickers[usable]
    if values.empty:
        return Effect()

    def mean(terms: pd.Series) -> pd.Series:
        return terms.groupby(tickers).transform("mean")

    centred = values - mean(values)
    z = centred / np.sqrt(mean(centred**2))
    shape = mean(z**power)
    # The last two terms allow for the mean and the variance being estimated too.
    terms = z**power - shape - power * mean(z ** (power - 1)) * z - power / 2 * shape * (z**2 - 1)
    weights = 1 / (values.groupby(tickers).transform("size") * tickers.nunique())
    of_normal = 3 if power == 4 else 0
    return from_influence((weights * shape).sum() - of_normal, weights * terms, days)
