"""The choice of forecasting models."""

from typing import TYPE_CHECKING, Annotated, Literal

from b3vol.forecasting.contestants import CONTESTANTS
from b3vol.settings.base import Distinct, OneOrMore

MODELS = list(CONTESTANTS)
if TYPE_CHECKING:
    Model = str
else:
    Model = Literal[tuple(MODELS)]
Models = Annotated[list[Model], OneOrMore, Distinct]
