"""The list of forecasting models, and the defaults. Settings import this, so it loads no model."""

from dataclasses import dataclass
from typing import Literal, get_args

HORIZONS = (1, 5, 22)
WINDOW = 300
InsanityFilter = Literal["yesterday", "mean", "mean_if_low", "clip", "positive"]
INSANITY_FILTERS: tuple[InsanityFilter, ...] = get_args(InsanityFilter)
# The default of the calls on risk. It forecasts the whole day, and so is no contestant of `MODELS`.
BLEND = "blend"
# Their default for realized variances that come without returns.
VARIANCES_MODEL = "long_memory"


@dataclass(frozen=True)
class ForecastModel:
    """A model's label, and the daily measures that it `reads`.

    Its code is the function of its name in `fitters`. That is not imported here, so that checking a
    configuration loads no model.
    """

    label: str
    reads: tuple[str, ...]

    @property
    def sees_only_returns(self) -> bool:
        return self.reads == ("return",)


MODELS = {
    "ewma": ForecastModel("EWMA", ("return",)),
    "garch": ForecastModel("GARCH", ("return",)),
    "tarch": ForecastModel("TARCH", ("return",)),
    "egarch": ForecastModel("EGARCH", ("return",)),
    "sv": ForecastModel("SV", ("return",)),
    "long_memory": ForecastModel("Long-memory SV", ("rcov",)),
    "har": ForecastModel("HAR", ("rcov",)),
    "log_har": ForecastModel("log-HAR", ("rcov",)),
    "har_j": ForecastModel("HAR-J", ("rcov", "bipower")),
    "harq": ForecastModel("HARQ", ("rcov", "quarticity")),
    "realized_garch": ForecastModel("Realized GARCH", ("return", "rcov")),
    "har_cj": ForecastModel("HAR-CJ", ("rcov", "bipower", "bns")),
    "semivariance_har": ForecastModel("Semivariance HAR", ("rcov", "falls")),
    "char": ForecastModel("CHAR", ("rcov", "bipower")),
    "heavy": ForecastModel("HEAVY", ("return", "rcov")),
    "yesterday": ForecastModel("Yesterday's variance", ("rcov",)),
}
RETURN_MODELS = [name for name, model in MODELS.items() if model.sees_only_returns]
REALIZED_MODELS = [name for name in MODELS if name not in (*RETURN_MODELS, "yesterday")]
