"""Every forecasting model, declared once. The settings' choices and the labels follow."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Contestant:
    """`fitter` names a function of `b3vol.forecasting.fitters`, which takes `options` too.

    By name, so that checking a configuration loads no model. `reads` are the daily measures used.
    """

    label: str
    fitter: str
    reads: tuple[str, ...]
    options: tuple[Any, ...] = ()

    @property
    def sees_only_returns(self) -> bool:
        return self.reads == ("return",)


BENCHMARK = "yesterday"
CONTESTANTS = {
    "ewma": Contestant("EWMA", "ewma", ("return",)),
    "garch": Contestant("GARCH", "garch", ("return",), ("garch",)),
    "tarch": Contestant("TARCH", "garch", ("return",), ("tarch",)),
    "egarch": Contestant("EGARCH", "garch", ("return",), ("egarch",)),
    "sv": Contestant("SV", "sv", ("return",)),
    "long_memory": Contestant("Long-memory SV", "long_memory", ("rcov",)),
    "har": Contestant("HAR", "har", ("rcov",)),
    "log_har": Contestant("log-HAR", "log_har", ("rcov",)),
    "har_j": Contestant("HAR-J", "har", ("rcov", "bipower"), ("bipower",)),
    "harq": Contestant("HARQ", "har", ("rcov", "quarticity"), ("quarticity",)),
    "realized_garch": Contestant("Realized GARCH", "realized_garch", ("return", "rcov")),
    "har_cj": Contestant("HAR-CJ", "har_cj", ("rcov", "bipower", "bns")),
    "semivariance_har": Contestant("Semivariance HAR", "semivariance_har", ("rcov", "falls")),
    "char": Contestant("CHAR", "char", ("rcov", "bipower")),
    "heavy": Contestant("HEAVY", "heavy", ("return", "rcov")),
    BENCHMARK: Contestant("Yesterday's variance", "yesterday", ("rcov",)),
}
RETURN_MODELS = [name for name, model in CONTESTANTS.items() if model.sees_only_returns]
REALIZED_MODELS = [name for name in CONTESTANTS if name not in (*RETURN_MODELS, BENCHMARK)]
