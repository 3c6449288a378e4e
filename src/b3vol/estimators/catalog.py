"""Every daily measure, declared once. Commands, settings, labels and the docs' list follow."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from b3vol.estimators import noise_robust, ranges, realized
from b3vol.estimators.jump_tests import bns_parts, bns_test, jiang_oomen_parts, jiang_oomen_test
from b3vol.estimators.outlyingness import rowcov_terms
from b3vol.estimators.two_scale import rrtscov


@dataclass(frozen=True)
class Measure:
    """`function` takes one of these. A `variance` estimates the day's, and so must be positive.

    | `takes` | Its arguments |
    |---|---|
    | `returns` | A day's returns. Terms that it gives are added up. |
    | `trades` | A day's times and prices |
    | `prices` | A day's open, high, low and close |
    | `days` | A ticker's frame of the measures that it `needs`, and of the `overnight` returns |
    | `slots` | A ticker's intervals with their jumps, grouped by day |
    """

    label: str
    meaning: str
    function: Callable[..., Any]
    takes: Literal["returns", "trades", "prices", "days", "slots"] = "returns"
    variance: bool = True
    needs: tuple[str, ...] = ()
    overnight: bool = False

    @property
    def kinds(self) -> tuple[str, ...]:
        """Of data that can give it."""
        if self.takes == "trades":
            return ("trades",)
        daily = self.takes in ("prices", "days") and "rcov" not in self.needs
        return ("trades", "bars", "daily") if daily else ("trades", "bars")


def _other(label: str, meaning: str, function: Callable[..., Any], **more: Any) -> Measure:
    """A measure that is no recipe for the session's variance."""
    return Measure(label, meaning, function, variance=False, **more)


def _whole_day(days: Any) -> Any:
    return days.rcov + days.overnight**2


def _yang_zhang(days: Any) -> Any:
    return ranges.yang_zhang(days.overnight, np.log(days.close / days.open), days.rogers_satchell)


def _part(function: Callable[..., Any], position: int) -> Callable[..., float]:
    return lambda *arrays: function(*arrays)[position]


_LINKED: dict[str, Any] = {"takes": "days", "overnight": True}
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
    "continuous": _other("continuous part", "`rcov` without `jump`", _part(bns_parts, 0)),
    "jump": _other(
        "jump part", "`rcov` less `bipower` if BNS finds a jump at 1%, else 0", _part(bns_parts, 1)
    ),
    "jo": _other("JO", "the statistic of Jiang and Oomen's test", _part(jiang_oomen_test, 0)),
    "jo_p": _other("JO p", "its two-sided p-value", _part(jiang_oomen_test, 1)),
    "jo_continuous": _other(
        "continuous part, JO", "`continuous` by that test", _part(jiang_oomen_parts, 0)
    ),
    "jo_jump": _other("jump part, JO", "`jump` by that test", _part(jiang_oomen_parts, 1)),
    "skewness": _other("skewness", "realized skewness", realized.skewness),
    "kurtosis": _other("kurtosis", "realized kurtosis; 3 is normal", realized.kurtosis),
    "rcov_lower": _other(
        "RCov, lower limit", "the variance's lower 95% limit", _part(realized.rcov_interval, 0)
    ),
    "rcov_upper": _other("RCov, upper limit", "its upper limit", _part(realized.rcov_interval, 1)),
    "volatility": _other(
        "volatility",
        "the root of 252 times `rcov`: 0.3 is 30% a year",
        lambda days: np.sqrt(days.days_a_year * days.rcov),
        takes="days",
        needs=("rcov",),
    ),
    "overnight": _other(
        "overnight",
        "the log return from the last close to the open",
        lambda days: days.overnight,
        **_LINKED,
    ),
    "close_to_close": _other(
        "close to close", "the same to the close", lambda days: days.close_to_close, **_LINKED
    ),
    "whole_day": _other(
        "whole day", "`rcov` plus `overnight` squared", _whole_day, **_LINKED, needs=("rcov",)
    ),
    "whole_day_volatility": _other(
        "whole day volatility",
        "that, annualised",
        lambda days: np.sqrt(days.days_a_year * _whole_day(days)),
        **_LINKED,
        needs=("rcov",),
    ),
    "parkinson": _other(
        "Parkinson", "the session's variance, from its range", ranges.parkinson, takes="prices"
    ),
    "garman_klass": _other(
        "Garman-Klass", "the same, with the open and close", ranges.garman_klass, takes="prices"
    ),
    "rogers_satchell": _other(
        "Rogers-Satchell", "the same, whatever the trend", ranges.rogers_satchell, takes="prices"
    ),
    "yang_zhang": _other(
        "Yang-Zhang",
        "the whole day's variance, over the last 22 days",
        _yang_zhang,
        **_LINKED,
        needs=("rogers_satchell",),
    ),
    "yang_zhang_volatility": _other(
        "Yang-Zhang volatility",
        "that, annualised",
        lambda days: np.sqrt(days.days_a_year * _yang_zhang(days)),
        **_LINKED,
        needs=("rogers_satchell",),
    ),
    "jumps": _other(
        "jumps",
        "how many returns are too large for their time of day",
        lambda slots: slots.jump.sum(),
        takes="slots",
    ),
    "jump_times": _other(
        "jump times",
        "when their intervals end",
        lambda slots: slots.clock.agg(lambda clocks: " ".join(clocks.dropna())),
        takes="slots",
    ),
}
# Those of Araújo and Montini (2017). The first four give a term for each return.
PAPER_MEASURES = ("rcov", "rowcov", "medrv", "minrv", "rrtscov")
RANGE_MEASURES = (
    *("close_to_close", "overnight", "parkinson", "garman_klass", "rogers_satchell"),
    *("yang_zhang", "yang_zhang_volatility"),
)


def variances(takes: str, among: tuple[str, ...] = tuple(MEASURES)) -> list[str]:
    return [name for name in among if MEASURES[name].variance and MEASURES[name].takes == takes]
