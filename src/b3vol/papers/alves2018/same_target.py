"""All seven models as forecasts of the afternoon, so that their losses can be compared."""

from dataclasses import replace

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats
from b3vol.common.warning_log import WarningLog
from b3vol.inference.forecasts import qlike
from b3vol.inference.paired import holm, mean_test
from b3vol.papers.alves2018.regressions import EQUATIONS, estimate, log_forecasts
from b3vol.papers.alves2018.settings import Settings
from b3vol.stages.frames import Frames

BASELINE = "M1"
# The long comparison and its variations: the settings that each changes, and its days between fits.
READINGS: dict[str, tuple[dict[str, str], int]] = {
    "long": ({}, 22),
    "averaged_lags": ({"lags": "averages"}, 22),
    "corrected_jumps": ({"jump_test": "corrected"}, 22),
    "daily_fits": ({}, 1),
}
_NUMBERS = dict.fromkeys(("actual", "forecast", "log_forecast"), float)
_TYPES = {"reading": str, "model": str, "day": str, **_NUMBERS}


def same_target(daily: pd.DataFrame, study: Settings, warnings: WarningLog) -> Frames:
    """The table of losses by model, and the `afternoons` behind it under every reading."""
    table = pd.DataFrame({"model": list(EQUATIONS)})
    afternoons = [pd.DataFrame(columns=list(_TYPES)).astype(_TYPES)]
    for name in ("short", "long"):
        table[[f"{name}_days", f"{name}_loss", f"{name}_p"]] = 0, np.nan, np.nan
    for reading in ("short", *READINGS):
        subject = f"{reading.replace('_', ' ')} comparison"
        with warnings.catching(subject):
            models = [_forecasts(daily, model, reading, study) for model in EQUATIONS]
            afternoons += models
            if reading in ("short", "long"):
                _score(table, reading, [loss(reading, m.actual, m.forecast) for m in models])
    return {"same_target": table, "afternoons": pd.concat(afternoons, ignore_index=True)}


def loss(reading: str, actual: pd.Series, forecast: pd.Series) -> Floats:
    """The paper's squared error for its short comparison, and QLIKE for the long ones."""
    return ((actual - forecast) ** 2).to_numpy() if reading == "short" else qlike(actual, forecast)


def _forecasts(daily: pd.DataFrame, model: str, reading: str, study: Settings) -> pd.DataFrame:
    equation = replace(EQUATIONS[model], target="afternoon")
    if reading == "short":
        days = estimate(daily, equation, study)[1]
        days = days[days["sample"] == "out"].drop(columns="sample")
    else:
        changes, refit_days = READINGS[reading]
        days = log_forecasts(daily, equation, study.model_copy(update=changes), refit_days)
    return days.assign(reading=reading, model=model)


def _score(table: pd.DataFrame, name: str, losses: list[Floats]) -> None:
    base = losses[list(EQUATIONS).index(BASELINE)]
    p_values = [np.nan if own is base else mean_test(own - base).p_value for own in losses]
    table[f"{name}_days"] = days = int(np.isfinite(base).sum())
    if days:
        table[f"{name}_loss"] = [np.nanmean(own) / np.nanmean(base) for own in losses]
        table[f"{name}_p"] = holm(np.array(p_values))
