"""All seven models as forecasts of the afternoon, so that their losses can be compared."""

from dataclasses import replace

import numpy as np
import pandas as pd

from b3vol.arrays import Floats
from b3vol.errors import NotEstimable
from b3vol.inference.forecasts import qlike
from b3vol.inference.paired import holm, mean_test
from b3vol.models.har import fit_har
from b3vol.papers.alves2018.regressions import EQUATIONS, Equation, design, estimate
from b3vol.papers.alves2018.settings import Settings
from b3vol.problems import Problems

BASELINE = "M1"
_REFIT_DAYS = 22


def same_target(daily: pd.DataFrame, study: Settings, problems: Problems) -> pd.DataFrame:
    frame = pd.DataFrame({"model": list(EQUATIONS)})
    for name, score in (("short", _short_losses), ("long", _long_losses)):
        frame[[f"{name}_days", f"{name}_loss", f"{name}_p"]] = 0, np.nan, np.nan
        with problems.catching(f"{name} comparison"):
            losses = [
                score(daily, replace(e, target="afternoon"), study) for e in EQUATIONS.values()
            ]
            base = losses[list(EQUATIONS).index(BASELINE)]
            p_values = [
                np.nan if loss is base else mean_test(loss - base).p_value for loss in losses
            ]
            frame[f"{name}_days"] = int(np.isfinite(base).sum())
            frame[f"{name}_loss"] = [np.nanmean(loss) / np.nanmean(base) for loss in losses]
            frame[f"{name}_p"] = holm(np.array(p_values))
    return frame


def _short_losses(daily: pd.DataFrame, equation: Equation, study: Settings) -> Floats:
    days = estimate(daily, equation, study)[1].query("sample == 'out'")
    return ((days.actual - days.forecast) ** 2).to_numpy()


def _long_losses(daily: pd.DataFrame, equation: Equation, study: Settings) -> Floats:
    """Logarithms keep forecasts positive, and one wild day from deciding the fit."""
    if len(daily) <= study.first_fit_days:
        raise NotEstimable(f"the series is too short: {len(daily)} days leave none to forecast")
    daily = daily.assign(
        **{name: daily[name].mask(daily[name] == 0) for name in daily.filter(like="rv_")}
    )
    levels = design(daily, equation, study)
    regressors = np.log(levels.drop(columns="jump", errors="ignore"))
    if equation.jumps:
        regressors["jump"] = np.log1p(
            levels.jump / (levels.daily if study.jump_regressor == "return" else 1)
        )
    target, forecasts = daily.rv_afternoon, []
    for origin in range(study.first_fit_days, len(daily), _REFIT_DAYS):
        fit = fit_har(np.log(target[:origin]), regressors[:origin])
        forecasts.append(
            np.exp(fit.forecasts(regressors[origin : origin + _REFIT_DAYS]) + fit.result.scale / 2)
        )
    return qlike(target[study.first_fit_days :], pd.concat(forecasts))
