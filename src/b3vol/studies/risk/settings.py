"""Settings of the study of risk."""

from typing import Any, Self

from pydantic import field_validator, model_validator

from b3vol.settings.base import BadKey, setting
from b3vol.settings.forecasting import Forecasting
from b3vol.settings.study import Analysis, Sample, Study

PORTFOLIO = "portfolio"


class Settings(Forecasting, Study):
    TITLE = "Volatility and risk"

    market: str | None = setting(
        None, "The ticker for betas; by default IBOV or BOVA11 if there, else the first."
    )
    weights: dict[str, float] = setting(
        {}, "A portfolio: each ticker's share of its value, negative if short. Equal by default."
    )
    smoothing: float = setting(
        0.995, "Daily decay of past days' weight in the covariances.", ge=0.5, lt=1
    )
    refit_days: int = setting(1, "Days between the backtest's fits of a named model.", ge=1)
    tolerance: float = setting(
        0.5, "A rate of losses within this share of the stated one counts as right.", gt=0, lt=1
    )

    @field_validator("weights")
    @classmethod
    def _in_capitals(cls, weights: dict[str, float]) -> dict[str, float]:
        named = {ticker.upper(): weight for ticker, weight in weights.items()}
        if len(named) < len(weights):
            raise ValueError("names a ticker twice")
        if named and not 0 < sum(map(abs, named.values())) <= 5:
            raise ValueError("are shares of the portfolio's value, such as 0.25, and not per cent")
        return named

    @model_validator(mode="after")
    def _check_horizons(self) -> Self:
        if 1 not in self.horizons:
            raise BadKey("horizons", "must include 1, which the backtest uses")
        return self

    @classmethod
    def suggested(cls, sample: Sample) -> dict[str, Any] | None:
        return {}

    def stages(self) -> dict[str, dict[str, Any]]:
        return {"clean": {"filter": None, "needs": "variances"}}

    def analyses(self) -> dict[str, Analysis]:
        uses = (*Forecasting.model_fields, "refit_days")
        portfolio = (*uses, "market", "weights", "smoothing")
        return {
            "univariate": Analysis(
                "univariate", rule="model", reads=("clean",), split="tickers", uses=uses
            ),
            "multivariate": Analysis(
                "multivariate", rule="model", reads=("clean",), split="none", uses=portfolio
            ),
        }
