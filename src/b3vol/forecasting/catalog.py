"""The list of forecasting models, from which the settings and the labels take their choices."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Contestant:
    """A model's label, and the daily measures that it `reads`.

    Its code is the function of its name in `fitters`. That is not imported here, so that checking a
    configuration loads no model.
    """

    label: str
    reads: tuple[str, ...]

    @property
    def sees_only_returns(self) -> bool:
        return self.reads == ("return",)


BENCHMARK = "yesterday"
MODELS = {
    "ewma": Contestant("EWMA", ("return",)),
    "garch": Contestant("GARCH", ("return",)),
    "tarch": Contestant("TARCH", ("return",)),
    "egarch": Contestant("EGARCH", ("return",)),
    "sv": Contestant("SV", ("return",)),
    "long_memory": Contestant("Long-memory SV", ("rcov",)),
    "har": Contestant("HAR", ("rcov",)),
    "log_har": Contestant("log-HAR", ("rcov",)),
    "har_j": Contestant("HAR-J", ("rcov", "bipower")),
    "harq": Contestant("HARQ", ("rcov", "quarticity")),
    "realized_garch": Contestant("Realized GARCH", ("return", "rcov")),
    "har_cj": Contestant("HAR-CJ", ("rcov", "bipower", "bns")),
    "semivariance_har": Contestant("Semivariance HAR", ("rcov", "falls")),
    "char": Contestant("CHAR", ("rcov", "bipower")),
    "heavy": Contestant("HEAVY", ("return", "rcov")),
    BENCHMARK: Contestant("Yesterday's variance", ("rcov",)),
}
RETURN_MODELS = [name for name, model in MODELS.items() if model.sees_only_returns]
REALIZED_MODELS = [name for name in MODELS if name not in (*RETURN_MODELS, BENCHMARK)]
