"""Settings of forecasts: the choice of models, and the arguments of `b3vol.forecast`."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from b3vol.forecasting.catalog import BLEND, HORIZONS, MODELS
from b3vol.settings.base import Date, Distinct, OneOrMore, Settings, setting

MODEL_NAMES = list(MODELS)
if TYPE_CHECKING:
    Model = str
    RiskModel = str
else:
    Model = Literal[tuple(MODELS)]
    RiskModel = Literal[(BLEND, *MODELS)]
Models = Annotated[list[Model], OneOrMore, Distinct]

INSANITY_FILTER_HELP = (
    "What replaces a forecast outside the range of its window's daily variances: yesterday's "
    "variance; the window's mean; the mean, below the range only; the range's nearer end; or its "
    "least value, only for a forecast that is not positive."
)


class Forecasting(Settings):
    horizons: Annotated[list[Annotated[int, Field(ge=1, le=252)]], OneOrMore, Distinct] = setting(
        list(HORIZONS), "Trading days ahead.", min_length=1
    )
    model: RiskModel | None = setting(None, "By default `blend`, which has nothing to fit.")
    level: float = setting(0.99, "Of the value at risk, such as 0.95.", ge=0.8, le=0.9999)
    tails: Literal["student", "historical"] = setting(
        "student", "Student's t fitted to past shocks, or those shocks themselves."
    )
    window: int | None = setting(
        None,
        "Days in a fit or in the blend's long run: 1,000, or 300 for a realized model.",
        ge=100,
    )
    minutes: float = setting(5, "Length of the returns within a day.", ge=0.001, le=1440)
    side: Literal["long", "short"] = setting(
        "long", "The position whose losses a ticker's rows give."
    )


class ForecastCall(Forecasting):
    """The arguments of the calls. A study has `end` in place of `origin`."""

    origin: Date | None = setting(None, "The last day to use.")
    refit_days: int = setting(1, "Days between a backtest's fits.", ge=1)
