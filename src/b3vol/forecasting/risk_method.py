"""The choices behind a figure of risk, and the days that they need."""

from collections.abc import Sequence
from dataclasses import dataclass

from b3vol.forecasting.blend import LONG_RUN_DAYS
from b3vol.forecasting.catalog import BLEND, HORIZONS, MODELS, WINDOW
from b3vol.forecasting.tails import Tails, fewest_days

# About a year of daily returns, below which a model of them is shaky.
YEAR_OF_RETURNS = 250
_RETURNS_WINDOW = 1000


@dataclass(frozen=True)
class RiskMethod:
    """How risk is forecast. `intraday` says that the days have realized variances."""

    model: str
    intraday: bool
    horizons: Sequence[int] = HORIZONS
    level: float = 0.99
    tails: Tails = "student"
    window: int | None = None
    side: str = "long"

    @property
    def on_returns(self) -> bool:
        """Whether the model forecasts the return from close to close, and not the session."""
        return self.model == BLEND or MODELS[self.model].sees_only_returns

    @property
    def long_run(self) -> int:
        """The days that the blend's slowest mean remembers."""
        return self.window if self.window and self.model == BLEND else LONG_RUN_DAYS

    @property
    def longest(self) -> int:
        """The most days that a fit uses."""
        return max(self.window or (_RETURNS_WINDOW if self.on_returns else WINDOW), self.fewest)

    @property
    def fewest(self) -> int:
        """The fewest days that the model and the tails need."""
        if self.model in ("ewma", "yesterday"):
            fit = 0
        elif self.model == BLEND:
            fit = 100
        elif self.on_returns:
            fit = YEAR_OF_RETURNS
        else:
            # A regression loses its first month to lags, and its last days to the horizon.
            fit = 78 + max(22, *self.horizons)
        return max(fit, fewest_days(self.level, self.tails))
