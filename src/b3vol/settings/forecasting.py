"""Settings of forecasts: the choice of models, and the arguments of `b3vol.forecast`."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from b3vol.forecasting.catalog import HORIZONS, MODELS
from b3vol.settings.base import Distinct, OneOrMore, Settings, setting

MODEL_NAMES = list(MODELS)
if TYPE_CHECKING:
    Model = str
else:
    Model = Literal[tuple(MODELS)]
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
    model: Model | None = setting(None, "By default, what the contest supports for such data.")
    level: float = setting(0.99, "Of the value at risk, such as 0.95.", ge=0.8, le=0.9999)
    tails: Literal["student", "historical"] = setting(
        "student", "Student's t fitted to past shocks, or those shocks themselves."
    )
    window: int | None = setting(
        None, "Days in a fit: 300, or 1,000 for a model of daily returns.", ge=100
    )
    minutes: float = setting(5, "Length of the returns within a day.", ge=0.001, le=1440)
