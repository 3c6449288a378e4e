"""The estimators that the papers did not use, against R and against a known variance."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from support import r_arguments, r_input, r_values

from b3vol.errors import NotEstimable
from b3vol.estimators import noise_robust as robust
from b3vol.estimators.realized import quarticity, rcov, semivariances, tripower_quarticity
from b3vol.inference.jumps import bns_test

ON_TICKS = [robust.subsampled_rv, robust.two_scale, robust.realized_kernel, robust.pre_averaged]
VARIANCE, TRADES = 4e-4, 20_000


def kernel_as_r(given, returns):
    """R's kernel is flat-topped: lag h has the weight that ours gives to h - 1."""
    if (given["kernel"], given["dof"]) != ("parzen", "FALSE"):
        return None
    width = int(given["H"])
    return robust.weighted_autocovariances(returns, robust.parzen(np.arange(width) / width))


def bns_as_r(given, returns):
    if given["log"] == "TRUE":
        return None
    return bns_test(returns, given["type"] == "ratio", given["max"] == "TRUE")[given["out"] == "p"]


AS_R = {
    "rTSCov": lambda given, *ticks: robust.two_scale(*ticks, int(given["K"]), int(given["J"])),
    "rKernelCov": kernel_as_r,
    # R scales by the number of prices, M + 1.
    "rQuar": lambda given, returns: quarticity(returns) * (1 + 1 / len(returns)),
    "rTPQuar": lambda given, returns: tripower_quarticity(returns),
    "rSVar": lambda given, returns: semivariances(returns)[given["out"] == "up"],
    "BNSjumpTest": bns_as_r,
}


@pytest.mark.parametrize("name", AS_R)
def test_against_r(name):
    compared = 0
    for row in r_values(name):
        ours = AS_R[name](r_arguments(row.parameters), *r_input(row.dataset, row.day, row.input))
        if ours is not None:
            assert ours == pytest.approx(float(row.value), rel=1e-9, abs=0), row
            compared += 1
    assert compared >= 18


@cache
def ratios(noise):
    rng, times, rows = np.random.default_rng(1), np.linspace(0, 25_200, TRADES), []
    for _ in range(200):
        logs = np.cumsum(rng.normal(0, np.sqrt(VARIANCE / TRADES), TRADES))
        prices = np.exp(logs + rng.normal(0, noise, TRADES))
        rows.append({estimator.__name__: estimator(times, prices) for estimator in ON_TICKS})
        rows[-1]["every_trade"] = rcov(np.diff(np.log(prices)))
    return pd.DataFrame(rows) / VARIANCE


@pytest.mark.parametrize("noise", [0, 5e-4])
@pytest.mark.parametrize("name", [estimator.__name__ for estimator in ON_TICKS])
def test_the_mean_is_the_true_variance_with_its_known_bias(name, noise):
    expected = {
        "subsampled_rv": 1 + 2 * 85 * noise**2 / VARIANCE,  # noise, on 85 returns
        "two_scale": 1 - 300 / TRADES,  # the ends of the day
    }.get(name, 1)
    sample = ratios(noise)[name]
    # The non-negative kernel keeps a little noise: 12 n / H^2 noise variances, about 1% here.
    allowed = 4 * sample.sem() + 0.01 * (name == "realized_kernel")
    assert abs(sample.mean() - expected) < allowed


def test_that_noise_would_ruin_the_plain_estimator():
    assert ratios(5e-4).every_trade.mean() == pytest.approx(26, rel=0.01)


def test_the_bandwidth_grows_with_the_noise():
    rng, times = np.random.default_rng(2), np.linspace(0, 25_200, TRADES)
    logs, noise = np.cumsum(rng.normal(0, 1.4e-4, TRADES)), rng.normal(size=TRADES)
    widths = [robust.kernel_bandwidth(times, np.exp(logs + s * noise)) for s in (0, 1e-3, 3e-3)]
    assert widths[0] < widths[1] < widths[2]


@pytest.mark.parametrize("estimator", ON_TICKS)
def test_too_few_trades(estimator):
    with pytest.raises(NotEstimable, match="fewer than"):
        estimator(np.arange(20.0), np.arange(1.0, 21))


def test_bns_keeps_its_level_and_finds_a_jump():
    days = np.random.default_rng(3).normal(size=(2000, 400))
    assert np.mean([bns_test(day)[1] < 0.05 for day in days]) == pytest.approx(0.05, abs=0.02)
    days[:, 100] += 15
    assert np.mean([bns_test(day)[1] < 0.05 for day in days]) > 0.99
