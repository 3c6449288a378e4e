"""Settings of the forecasting contest."""

from typing import Annotated, Any, Literal, get_args

from b3vol.settings.base import Distinct, OneOrMore, setting
from b3vol.settings.methods import Bars
from b3vol.settings.study import Analysis, Study

Model = Literal[
    "ewma",
    "garch",
    "tarch",
    "egarch",
    "sv",
    "long_memory",
    "har",
    "log_har",
    "har_j",
    "harq",
    "realized_garch",
]
Models = Annotated[list[Model], OneOrMore, Distinct]
MODELS: list[Model] = list(get_args(Model))
# These see daily returns only.
RETURN_MODELS = ("ewma", "garch", "tarch", "egarch", "sv")


class Settings(Study):
    TABLES = ("ranking", "losses", "value_at_risk", "problems")
    FIGURES = ("losses", "cumulative_loss")
    SERIES = ("forecasts",)

    bars: Bars = setting(Bars(minutes=5), "The bars whose realized variance is the target.")
    models: Models = setting(MODELS, "The contestants.", min_length=2)
    window: int = setting(300, "Days in each fit.", ge=100)
    refit_days: int = setting(20, "Days between fits.", ge=1)
    significance: float = setting(0.1, "Level of the model confidence set.", gt=0, lt=1)
    draws: int = setting(2000, "Its stationary-bootstrap resamples.", ge=100)

    def stages(self) -> dict[str, dict[str, Any]]:
        return self.bars.stages()

    def analyses(self) -> dict[str, Analysis]:
        return {
            "contest": Analysis(
                "model", "model", ("bars",), "tickers", ("seed", *self.method_keys())
            )
        }
