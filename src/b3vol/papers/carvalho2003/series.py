"""The four series that the paper describes."""

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats


def four_series(daily: pd.DataFrame) -> dict[str, Floats]:
    returns, volatility = daily["return"].to_numpy(), np.sqrt(daily["realized"].to_numpy())
    return {
        "returns": returns,
        "standardised": returns / volatility,
        "volatility": volatility,
        "log_volatility": np.log(volatility),
    }
