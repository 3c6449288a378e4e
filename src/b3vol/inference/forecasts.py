"""How well variance forecasts did."""

from statistics import NormalDist

import numpy as np

from b3vol.arrays import Floats


def errors(target: Floats, forecast: Floats) -> dict[str, float]:
    miss = np.asarray(target) - np.asarray(forecast)
    if not len(miss):
        return {"rmse": np.nan, "mae": np.nan}
    return {"rmse": float(np.sqrt(np.mean(miss**2))), "mae": float(np.mean(np.abs(miss)))}


def half_width(variance: Floats, confidence: float) -> Floats:
    return NormalDist().inv_cdf((1 + confidence) / 2) * np.sqrt(variance)


def coverage(surprises: Floats, variance: Floats, confidence: float = 0.95) -> dict[str, float]:
    """Per cent of days at or below the interval's upper limit, and at or above its lower."""
    width = half_width(np.asarray(variance), confidence)
    if not len(width) or np.isnan(width).any():
        return {"upper": np.nan, "lower": np.nan}
    surprises = np.asarray(surprises)
    return {"upper": 100 * np.mean(surprises <= width), "lower": 100 * np.mean(surprises >= -width)}


def qlike(target: Floats, forecast: Floats) -> Floats:
    """target / forecast - ln(target / forecast) - 1, which a noisy target does not mislead."""
    ratio = np.asarray(target) / np.asarray(forecast)
    return ratio - np.log(ratio) - 1
