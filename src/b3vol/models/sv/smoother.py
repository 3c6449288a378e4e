"""The Kalman filter and disturbance smoother of the two states, alpha and h."""

from typing import NamedTuple

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.common.compiled import compiled


class States(NamedTuple):
    """The signal is alpha + h, the expected ln r^2. `structural[t]` is the shock to h_t."""

    predicted: Floats
    predicted_variance: Floats
    filtered: Floats
    smoothed: Floats
    irregular: Floats
    structural: Floats


@compiled(error_model="numpy")
def smooth(
    y: Floats, gamma: float, variance: float, noise: float, alpha_start: float, h_start: float
) -> States:
    """Filter and smooth y, where NaN is missing, from states of zero with the given variances."""
    n = len(y)
    predicted, spread, filtered = np.empty(n), np.empty(n), np.empty(n)
    # Each forecast error is kept divided by its variance, f.
    errors, alpha_gains, h_gains = np.zeros(n), np.zeros(n), np.zeros(n)
    alpha = h = p_both = 0.0
    p_alpha, p_h = alpha_start, h_start
    for t in range(n):
        with_alpha, with_h = p_alpha + p_both, p_h + p_both
        predicted[t], spread[t] = alpha + h, with_alpha + with_h
        if not np.isnan(y[t]):
            f = spread[t] + noise
            errors[t] = (y[t] - predicted[t]) / f
            alpha_gains[t], h_gains[t] = with_alpha / f, gamma * with_h / f
            alpha += with_alpha * errors[t]
            h += with_h * errors[t]
            p_alpha -= with_alpha**2 / f
            p_both -= with_alpha * with_h / f
            p_h -= with_h**2 / f
        filtered[t] = alpha + h
        h, p_both, p_h = gamma * h, gamma * p_both, gamma**2 * p_h + variance

    irregular, structural = np.empty(n), np.empty(n)
    r_alpha = r_h = 0.0
    for t in range(n - 1, -1, -1):
        smoothing_error = errors[t] - alpha_gains[t] * r_alpha - h_gains[t] * r_h
        irregular[t] = np.nan if np.isnan(y[t]) else noise * smoothing_error
        r_alpha, r_h = r_alpha + smoothing_error, gamma * r_h + smoothing_error
        structural[t] = variance * r_h
    structural[0] = 0.0

    smoothed = np.empty(n)
    h = h_start * r_h
    for t in range(n):
        h = gamma * h + structural[t] if t else h
        smoothed[t] = alpha + h
    return States(predicted, spread, filtered, smoothed, irregular, structural)
