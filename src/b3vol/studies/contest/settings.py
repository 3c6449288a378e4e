"""Settings of the forecasting contest."""

from typing import Any

from b3vol.settings.base import setting
from b3vol.settings.contestants import MODELS, Models
from b3vol.settings.methods import Bars
from b3vol.settings.study import Analysis, Sample, Study


class Settings(Study):
    TITLE = "Which model forecasts best?"

    bars: Bars = setting(Bars(minutes=5), "The bars whose realized variance is the target.")
    models: Models = setting(MODELS, "The contestants.", min_length=2)
    window: int = setting(300, "Days in each fit.", ge=100)
    refit_days: int = setting(20, "Days between fits.", ge=1)
    significance: float = setting(0.1, "Level of the model confidence set.", gt=0, lt=1)
    draws: int = setting(2000, "Its stationary-bootstrap resamples.", ge=100)

    @classmethod
    def suggested(cls, sample: Sample) -> dict[str, Any] | None:
        return sample.bars(5) if sample.kind != "daily" and sample.days >= 330 else None

    def stages(self) -> dict[str, dict[str, Any]]:
        return self.bars.stages()

    def analyses(self) -> dict[str, Analysis]:
        return {
            "contest": Analysis(
                "model", "model", ("bars",), "tickers", ("seed", *self.method_keys())
            )
        }
