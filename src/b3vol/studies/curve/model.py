"""Each ticker's measures and contest under every recipe."""

from collections.abc import Iterable
from itertools import groupby

import numpy as np
import pandas as pd

from b3vol.data.days import Day
from b3vol.forecasting.contestants import RETURN_MODELS
from b3vol.forecasting.rolling import check_length, rolling_forecasts
from b3vol.inference.forecasts import qlike
from b3vol.problems import Problems
from b3vol.progress import progress
from b3vol.stages.forecast_inputs import daily_frame, daily_row
from b3vol.stages.frames import Frames, Inputs, join_frames
from b3vol.stages.regular_bars import regular_bars
from b3vol.stages.series import labelled
from b3vol.studies.curve.settings import Settings

RECIPE = ["minutes", "variant", "rule"]
ESTIMATORS = ["rcov", "bipower", "medrv", "minrv"]


def run(inputs: Inputs, study: Settings) -> Frames:
    tickers = groupby(inputs.days_by_ticker("clean"), key=lambda day: day.ticker)
    return join_frames(labelled(ticker, analyse(study, days)) for ticker, days in tickers)


def analyse(study: Settings, days: Iterable[Day]) -> Frames:
    recipes, problems, dates, rows = study.recipes(), Problems(), [], []
    for day in days:
        dates.append(str(day.day))
        found = [daily_row(regular_bars(day, *recipe, study.edge_minutes)) for recipe in recipes]
        # Every recipe must rest on the same days.
        if all(found):
            rows.append(found)
    if len(rows) < len(dates):
        problems.add("data", f"left out {len(dates) - len(rows)} days with too few moves")
    dailies = {recipe: daily_frame(row[i] for row in rows) for i, recipe in enumerate(recipes)}
    means = [
        (*recipe, name, daily[name].mean())
        for recipe, daily in dailies.items()
        for name in ESTIMATORS
    ]
    frames = {
        "dates": pd.DataFrame({"day": dates}),
        "means": pd.DataFrame(means, columns=[*RECIPE, "estimator", "variance"]),
    }
    with problems.catching("contest"):
        check_length(dailies[recipes[0]], study.window)
        frames["losses"] = _contests(dailies, study, problems)
    return {**frames, "problems": problems.frame()}


def _contests(
    dailies: dict[tuple[float, str, str], pd.DataFrame], study: Settings, problems: Problems
) -> pd.DataFrame:
    rows, known, repairs = [], {}, Problems()
    for recipe, daily in progress(list(dailies.items()), "recipes"):
        for model in study.models:
            # Recipes that differ only in their bars have the same daily returns.
            key = (
                model,
                np.round(daily["return"], 12).add(0.0).to_numpy().tobytes()
                if model in RETURN_MODELS
                else recipe,
            )
            if key not in known:
                known[key] = rolling_forecasts(
                    daily, model, study.window, study.refit_days, repairs
                )
            rows.append(
                (
                    *recipe,
                    model,
                    len(known[key]),
                    qlike(daily.rcov[study.window :], known[key]).mean(),
                )
            )
    for name in dict.fromkeys(name for name, _ in repairs.rows):
        problems.add(name, "some fits or forecasts were replaced, as in the contest")
    return pd.DataFrame(rows, columns=[*RECIPE, "model", "days", "qlike"])
