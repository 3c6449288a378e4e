"""The choice of forecasting models."""

from typing import TYPE_CHECKING, Annotated, Literal

from b3vol.forecasting.catalog import MODELS
from b3vol.settings.base import Distinct, OneOrMore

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
