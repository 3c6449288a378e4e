"""Sample moments."""

import numpy as np

from b3vol.arrays import Floats


def moments(values: Floats, excess: bool = False) -> dict[str, float]:
    """Mean, sample deviation, and moment skewness and kurtosis; NaN where there are too few."""
    values = np.asarray(values, dtype=float)
    found = dict.fromkeys(("mean", "deviation", "skewness", "kurtosis"), np.nan)
    if len(values):
        found["mean"] = values.mean()
    if len(values) > 1:
        found["deviation"] = values.std(ddof=1)
    if len(values) > 2 and np.ptp(values) > 0:
        scores = (values - values.mean()) / values.std()
        found["skewness"] = np.mean(scores**3)
        found["kurtosis"] = np.mean(scores**4) - 3 * excess
    return found
