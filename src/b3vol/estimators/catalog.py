"""Every daily measure, declared once. Commands, settings, labels and the docs' list follow."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from b3vol.estimators import noise_robust, realized
from b3vol.estimators.jump_tests import bns_test
from b3vol.estimators.outlyingness import rowcov_terms
from b3vol.estimators.two_scale import rrtscov


@dataclass(frozen=True)
class Measure:
    """`function` takes a day's returns, or its trades' times and prices; terms are added up.

    A `variance` estimates the day's variance, and so must be positive.
    """

    label: str
    meaning: str
    function: Callable[..., Any]
    takes: Literal["returns", "trades"] = "returns"
    variance: bool = True


def _part(function: Callable[..., Any], position: int) -> Callable[..., float]:
    return lambda *arrays: function(*arrays)[position]


MEASURES = {
    "rcov": Measure("RCov", "realized variance", realized.rcov_terms),
    "rowcov": Measure("rOWCov", "the same without outlying returns", rowcov_terms),
    "medrv": Measure(
        "medRV", "from medians of three returns; robust to jumps", realized.medrv_terms
    ),
    "minrv": Measure("minRV", "from minima of two returns; robust to jumps", realized.minrv_terms),
    "bipower": Measure("bipower", "bipower variation; robust to jumps", realized.bipower),
    "rrtscov": Measure("rRTSCov", "two-scale; robust to jumps and noise", rrtscov, "trades"),
    "subsampled": Measure(
        "subsampled", "the mean of ten 5-minute grids", noise_robust.subsampled_rv, "trades"
    ),
    "two_scale": Measure("two-scale", "robust to noise", noise_robust.two_scale, "trades"),
    "kernel": Measure(
        "kernel", "the realized kernel; robust to noise", noise_robust.realized_kernel, "trades"
    ),
    "pre_averaged": Measure("pre-averaged", "robust to noise", noise_robust.pre_averaged, "trades"),
    "return": Measure("return", "the log return from open to close", np.sum, variance=False),
    "falls": Measure(
        "falls", "the variance of the falls", _part(realized.semivariances, 0), variance=False
    ),
    "rises": Measure(
        "rises", "the variance of the rises", _part(realized.semivariances, 1), variance=False
    ),
    "quarticity": Measure(
        "quarticity", "the sum of fourth powers, scaled", realized.quarticity, variance=False
    ),
    "tripower_quarticity": Measure(
        "tripower quarticity",
        "the same; robust to jumps",
        realized.tripower_quarticity,
        variance=False,
    ),
    "bns": Measure(
        "BNS", "the statistic of the BNS test for jumps", _part(bns_test, 0), variance=False
    ),
    "bns_p": Measure("BNS p", "its two-sided p-value", _part(bns_test, 1), variance=False),
}
# Those of Araújo and Montini (2017). The first four give a term for each return.
PAPER_MEASURES = ("rcov", "rowcov", "medrv", "minrv", "rrtscov")


def variances(takes: str, among: tuple[str, ...] = tuple(MEASURES)) -> list[str]:
    return [name for name in among if MEASURES[name].variance and MEASURES[name].takes == takes]
