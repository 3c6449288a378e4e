"""Each ticker's forecasts, losses, model confidence sets and backtests."""

from collections import Counter
from functools import partial

import pandas as pd

from b3vol.common.arrays import Floats
from b3vol.common.seeds import stream
from b3vol.common.warning_log import WarningLog
from b3vol.data.days import Day
from b3vol.forecasting.catalog import INSANITY_FILTERS
from b3vol.forecasting.origins import mean_ahead
from b3vol.forecasting.rolling import FEWEST_FORECASTS, Forecasts, check_length, rolling_forecasts
from b3vol.inference.backtests import backtest
from b3vol.inference.forecasts import qlike
from b3vol.stages.forecast_inputs import daily_frame, daily_row
from b3vol.stages.frames import Frames, Inputs
from b3vol.stages.per_ticker import each_ticker
from b3vol.studies.contest.confidence_sets import confidence_set
from b3vol.studies.contest.settings import Settings

TAILS = (0.05, 0.01)
BOUNDS = ["model", "bound", "fits", "percent", "first_day", "last_day"]


def run(inputs: Inputs, study: Settings) -> Frames:
    return each_ticker(inputs, partial(analyse, study))


def analyse(study: Settings, days: list[Day], warnings: WarningLog) -> Frames:
    daily = daily_frame(map(daily_row, days))
    if len(daily) < len(days):
        warnings.add("data", f"left out {len(days) - len(daily)} days with too few moves")
    with warnings.catching("contest"):
        return contest(study, daily, days[0].ticker, warnings)
    return {}


def contest(study: Settings, daily: pd.DataFrame, ticker: str, warnings: WarningLog) -> Frames:
    check_length(daily, study.window)
    runs = {
        model: rolling_forecasts(daily, model, study.window, study.all_horizons(), study.refit_days)
        for model in study.models
    }
    for model, found in runs.items():
        for reason, count in Counter(found.submission.failures.values()).items():
            warnings.add(model, f"{count} fits gave way to the last good one, if any: {reason}")
    scored = daily[study.window :][["day", "return", "rcov"]]
    rule = study.wild_forecasts
    rare = {m: rolling_forecasts(daily, m, study.window, [1], study.rare_refit_days) for m in runs}
    # The next day's forecasts by model, under each variation of the contest's design.
    designs: dict[str, dict[str, Floats]] = {
        **{
            str(name): {m: f.variances(name)[:, 0] for m, f in runs.items()}
            for name in INSANITY_FILTERS
        },
        "return_variance": {m: f.return_variance(rule) for m, f in runs.items()},
        "rare_refits": {m: f.variances(rule)[:, 0] for m, f in rare.items()},
    }
    ahead = scored.assign(**designs[rule])
    risks = [
        {"model": model, "tail": 100 * tail, **backtest(ahead["return"], variance, tail)}
        for tail in TAILS
        for model, variance in designs["return_variance"].items()
    ]
    replaced = [
        (model, horizon, int(found.replaced(rule)[:, column].sum()))
        for model, found in runs.items()
        for column, horizon in enumerate(study.all_horizons())
    ]
    return {
        "forecasts": ahead,
        "losses": _losses(ahead, study, ticker),
        "value_at_risk": pd.DataFrame(risks),
        "horizons": _horizons(study, daily, runs, warnings),
        "designs": pd.concat(scored.assign(design=name, **own) for name, own in designs.items()),
        "replaced": pd.DataFrame(replaced, columns=["model", "horizon", "replaced"]),
        "bounds": _bounds(runs, list(scored.day), study.refit_days),
    }


def _horizons(
    study: Settings, daily: pd.DataFrame, runs: dict[str, Forecasts], warnings: WarningLog
) -> pd.DataFrame:
    """Each horizon's forecasts, and their target: the mean variance from `day` to `last_day`."""
    parts = []
    for column, horizon in enumerate(study.all_horizons()):
        rows = pd.DataFrame(
            {
                "horizon": horizon,
                "day": daily.day,
                "last_day": daily.day.shift(1 - horizon),
                "target": mean_ahead(daily.rcov, horizon),
                "benchmark": daily.rcov.shift(),
            }
        )[study.window :]
        own = {m: found.variances(study.wild_forecasts)[:, column] for m, found in runs.items()}
        rows = rows.assign(**own).dropna(subset="target")
        if len(rows) < FEWEST_FORECASTS:
            warnings.add("contest", f"too few days to score forecasts {horizon} days ahead")
        else:
            parts.append(rows)
    return pd.concat(parts, ignore_index=True)


def _bounds(runs: dict[str, Forecasts], days: list[str], refit_days: int) -> pd.DataFrame:
    """For each model and bound on its parameters, how many fits ended on it, and when."""
    hits: dict[tuple[str, str], list[str]] = {}
    for model, found in runs.items():
        for index, names in found.submission.bounds.items():
            for name in names:
                hits.setdefault((model, name), []).append(days[index])
    fits = len(days[::refit_days])
    rows = [(*key, len(on), 100 * len(on) / fits, on[0], on[-1]) for key, on in hits.items()]
    return pd.DataFrame(rows, columns=BOUNDS)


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
