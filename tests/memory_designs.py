"""Series with and without long memory. Run this file for the rates in the methods' page."""

import numpy as np
import pandas as pd
from scipy.signal import fftconvolve, lfilter

from b3vol.inference.memory import _repetition, deviances, profile_interval
from b3vol.models.long_memory import local_whittle, qu_test


def autoregression(rng, n, root):
    """With variance one."""
    return lfilter([np.sqrt(1 - root**2)], [1, -root], rng.standard_normal(n + 300))[300:]


def fractional(rng, n, d):
    lags = np.arange(1, 5 * n)
    weights = np.append(1, np.cumprod((lags - 1 + d) / lags))
    return fftconvolve(rng.standard_normal(5 * n), weights)[4 * n : 5 * n]


def shifts(rng, n):
    """Six on average, each standard normal."""
    return np.cumsum(rng.standard_normal(n) * (rng.random(n) < 6 / n))


DESIGNS = {
    **{
        f"root {root}": lambda rng, n, root=root: autoregression(rng, n, root)
        for root in (0.3, 0.5, 0.8, 0.95)
    },
    "shifts": lambda rng, n: shifts(rng, n) + rng.standard_normal(n),
    "shifts, root 0.5": lambda rng, n: shifts(rng, n) + autoregression(rng, n, 0.5),
    "root 0.95, noise": lambda rng, n: autoregression(rng, n, 0.95) + rng.standard_normal(n),
    "d 0.4": lambda rng, n: fractional(rng, n, 0.4),
}


def drawn(design, n, count):
    rng = np.random.default_rng(1)
    return [DESIGNS[design](rng, n) for _ in range(count)]


def net_effects(series, noise=False):
    return [profile_interval(curve, len(series[0])) for curve in deviances(series, noise).T]


def found(series, noise=False):
    return np.mean([effect.lower > 0 for effect in net_effects(series, noise)])


def found_in_five(design, n, count):
    """Five tickers that correlate at 0.64, pooled as `net_memory` does but all in one pass."""
    parts = np.reshape(drawn(design, n, 6 * count), (count, 6, n))
    markets = 0.8 * parts[:, :1] + 0.6 * parts[:, 1:]
    totals = deviances(markets.reshape(-1, n)).reshape(-1, count, 5).sum(axis=2)
    repetitions = [_repetition(pd.DataFrame(market.T)) for market in markets]
    return np.mean([profile_interval(curve, n).lower > 0 for curve in (totals / repetitions).T])


if __name__ == "__main__":
    print("Plain d above 0, Qu rejects, net d above 0, the same with noise, and in five tickers")
    for design in DESIGNS:
        series = drawn(design, 631, 400)
        plain = np.mean([local_whittle(x) > 0.98 / 631**0.4 for x in series])
        qu = np.mean([qu_test(x)[1] for x in series])
        rates = plain, qu, found(series), found(series, noise=True)
        rates += (found_in_five(design, 631, 200),)
        print(f"{design}:", *(f"{rate:.1%}" for rate in rates), flush=True)
