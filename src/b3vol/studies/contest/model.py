"""Each ticker's forecasts, losses, model confidence sets and backtests."""

from functools import partial

import numpy as np
import pandas as pd
from arch.bootstrap import MCS

from b3vol.data.days import Day
from b3vol.forecasting.rolling import check_length, rolling_forecasts
from b3vol.inference.backtests import backtest
from b3vol.inference.forecasts import qlike
from b3vol.problems import Problems
from b3vol.seeds import stream
from b3vol.stages.forecast_inputs import daily_frame, daily_row
from b3vol.stages.frames import Frames, Inputs
from b3vol.stages.series import each_ticker
from b3vol.studies.contest.settings import Settings

TAILS = (0.05, 0.01)
_BLOCK_DAYS = 10


def run(inputs: Inputs, study: Settings) -> Frames:
    return each_ticker(inputs, partial(analyse, study))


def analyse(study: Settings, days: list[Day], problems: Problems) -> Frames:
    daily = daily_frame(map(daily_row, days))
    if len(daily) < len(days):
        problems.add("data", f"left out {len(days) - len(daily)} days with too few moves")
    with problems.catching("contest"):
        check_length(daily, study.window)
        ahead = daily[study.window :][["day", "return", "rcov"]].assign(
            **{
                m: rolling_forecasts(daily, m, study.window, study.refit_days, problems)
                for m in study.models
            }
        )
        risks = [
            {"model": model, "tail": 100 * tail, **backtest(ahead["return"], ahead[model], tail)}
            for tail in TAILS
            for model in study.models
        ]
        return {
            "forecasts": ahead,
            "losses": _losses(ahead, study, days[0].ticker),
            "value_at_risk": pd.DataFrame(risks),
        }
    return {}


def _losses(ahead: pd.DataFrame, study: Settings, ticker: str) -> pd.DataFrame:
    forecasts = ahead[study.models]
    daily_losses = {
        "qlike": forecasts.apply(partial(qlike, ahead.rcov)),
        "mse": forecasts.sub(ahead.rcov, axis=0) ** 2,
    }
    columns: dict[str, pd.Series] = {}
    for name, losses in daily_losses.items():
        p_values = confidence_set(losses, study.draws, stream(study.seed or 0, ticker, name))
        ranks = losses.mean().rank(method="min").astype(int)
        columns |= {name: losses.mean(), f"{name}_rank": ranks, f"{name}_mcs_p": p_values}
    return pd.DataFrame(columns, index=study.models).reset_index(names="model")


def confidence_set(losses: pd.DataFrame, draws: int, rng: np.random.Generator) -> pd.Series:
    """Each model's p-value in the set of Hansen, Lunde and Nason (2011), by the range statistic."""
    # Models that fell back on the same forecast are one model, whose differences have no variance.
    twin = {
        name: next(other for other in losses if losses[other].equals(losses[name]))
        for name in losses
    }
    distinct = losses[list(dict.fromkeys(twin.values()))] / losses.mean(axis=None)
    if distinct.shape[1] == 1:
        return pd.Series(1.0, losses.columns)
    test = MCS(distinct, 0.1, draws, _BLOCK_DAYS, seed=rng)
    test.compute()
    return pd.Series(twin).map(test.pvalues["Pvalue"])
