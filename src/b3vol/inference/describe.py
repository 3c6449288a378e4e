"""Sample moments, and their intervals."""

from typing import Literal

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats
from b3vol.inference.effects import Effect, from_influence


def moments(values: Floats, excess: bool = False) -> dict[str, float]:
    """Mean, sample deviation, and moment skewness and kurtosis; NaN where there are too few."""
    values = np.asarray(values, dtype=float)
    found = dict.fromkeys(("mean", "deviation", "skewness", "kurtosis"), np.nan)
    if not (count := len(values)):
        return found
    found["mean"] = values.sum() / count
    centred = values - found["mean"]
    # Any higher power than a square is thirty times slower than a product.
    squares = centred**2
    total = squares.sum()
    if count > 1:
        found["deviation"] = np.sqrt(total / (count - 1))
    if count > 2 and values.max() > values.min():
        found["skewness"] = squares @ centred * np.sqrt(count) / total**1.5
        found["kurtosis"] = squares @ squares * count / total**2 - 3 * excess
    return found


def pooled_shape(
    values: pd.Series, days: pd.Series, tickers: pd.Series, power: Literal[3, 4]
) -> Effect:
    """The average of the tickers' skewness (power 3) or excess kurtosis (power 4)."""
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
    return from_influence((weights * shape).sum() - 3 * (power == 4), weights * terms, days)
