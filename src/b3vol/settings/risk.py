"""How risk is forecast: the arguments of `b3vol.forecast`, and settings of the study of risk."""

from typing import Annotated, Literal

from pydantic import Field

from b3vol.forecasting.choices import HORIZONS
from b3vol.settings.base import Distinct, OneOrMore, Settings, setting
from b3vol.settings.forecast_models import Model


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
