"""The choice of forecasting models."""

from typing import TYPE_CHECKING, Annotated, Literal

from b3vol.forecasting.catalog import CONTESTANTS
from b3vol.settings.base import Distinct, OneOrMore

MODELS = list(CONTESTANTS)
if TYPE_CHECKING:
    Model = str
else:
    Model = Literal[tuple(MODELS)]
Models = Annotated[list[Model], OneOrMore, Distinct]

WILD_FORECASTS = (
    "What replaces a forecast outside the range of its window's daily variances: yesterday's "
    "variance; the window's mean; the mean, below the range only; the range's nearer end; or its "
    "least value, only for a forecast that is not positive."
)
