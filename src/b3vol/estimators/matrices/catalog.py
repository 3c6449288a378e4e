"""Every covariance estimator, declared once."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from b3vol.common.arrays import Floats
from b3vol.estimators.matrices import grid, outlyingness, trades


@dataclass(frozen=True)
class Estimator:
    """A covariance estimator. If `semidefinite`, it gives no portfolio a negative variance."""

    meaning: str
    function: Callable[..., Floats]
    takes: Literal["returns", "trades"]
    semidefinite: bool


ESTIMATORS = {
    "rcov": Estimator("realized covariance", grid.rcov, "returns", True),
    "rowcov": Estimator("the same without outlying returns", outlyingness.rowcov, "returns", True),
    "bipower": Estimator("bipower covariation; robust to jumps", grid.bipower, "returns", False),
    "threshold": Estimator("without each ticker's jumps", grid.threshold, "returns", True),
    "rises": Estimator("semicovariance of joint rises", grid.rises, "returns", True),
    "falls": Estimator("semicovariance of joint falls", grid.falls, "returns", True),
    "mixed": Estimator("semicovariance of opposite moves", grid.mixed, "returns", False),
    "hayashi_yoshida": Estimator(
        "overlapping returns; its variances hold the noise", trades.hayashi_yoshida, "trades", False
    ),
    "kernel": Estimator("on refresh times; robust to noise", trades.kernel, "trades", True),
    "pre_averaged": Estimator(
        "on refresh times; robust to noise", trades.pre_averaged, "trades", False
    ),
    "two_scale": Estimator("pair by pair; robust to noise", trades.two_scales, "trades", False),
    "rrtscov": Estimator(
        "pair by pair; robust to jumps and noise", trades.rrtscov, "trades", False
    ),
}
