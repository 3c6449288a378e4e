"""Each ticker's measures and contest under every recipe."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby

import numpy as np
import pandas as pd

from b3vol.common.progress import progress
from b3vol.common.warning_log import WarningLog
from b3vol.data.days import Day
from b3vol.forecasting.catalog import RETURN_MODELS
from b3vol.forecasting.rolling import Forecasts, check_length, rolling_forecasts
from b3vol.inference.forecasts import qlike
from b3vol.stages.forecast_inputs import daily_frame, daily_row
from b3vol.stages.frames import Frames, Inputs, join_frames
from b3vol.stages.per_ticker import labelled
from b3vol.stages.regular_bars import regular_bars
from b3vol.studies.curve.settings import ESTIMATORS, RECIPE, Settings

ByRecipe = dict[tuple[float, str, str], pd.DataFrame]


def run(inputs: Inputs, study: Settings) -> Frames:
    tickers = groupby(inputs.days_by_ticker("clean"), key=lambda day: day.ticker)
    return join_frames(labelled(ticker, analyse(study, days)) for ticker, days in tickers)


def analyse(study: Settings, days: Iterable[Day]) -> Frames:
    recipes = study.recipes()
    warnings = WarningLog()
    dates, rows = [], []
    for day in days:
        dates.append(str(day.day))
        found = [daily_row(regular_bars(day, *recipe, study.edge_minutes)) for recipe in recipes]
        # Every recipe must rest on the same days.
        if all(found):
            rows.append(found)
    if len(rows) < len(dates):
        warnings.add("data", f"left out {len(dates) - len(rows)} days with too few moves")
    dailies = {recipe: daily_frame(row[i] for row in rows) for i, recipe in enumerate(recipes)}
    frames = {
        "dates": pd.DataFrame({"day": dates}),
        "measures": _stacked(dailies)[[*RECIPE, "day", *ESTIMATORS]],
    }
    with warnings.catching("contest"):
        check_length(dailies[recipes[0]], study.window)
        frames["losses"] = _stacked(_contests(dailies, study, warnings))
    return {**frames, "problems": warnings.frame()}


def _contests(dailies: ByRecipe, study: Settings, warnings: WarningLog) -> ByRecipe:
    """Each model's QLIKE on each day."""
    known: dict[tuple[str, bytes], Forecasts] = {}
    losses = {}
    failed = []
    for recipe, daily in progress(list(dailies.items()), "recipes"):
        scored = daily[study.window :]
        columns = {}
        # A key for the daily returns. Adding zero turns -0.0 into 0.0.
        returns = np.round(daily["return"], 12).add(0.0).to_numpy().tobytes()
        for model in study.models:
            if (model, returns) in known:
                # Recipes that differ only in their bars share the fits of the daily returns.
                found = replace(known[model, returns], daily=daily)
            else:
                found = rolling_forecasts(daily, model, study.window, [1], study.refit_days)
            if model in RETURN_MODELS:
                known[model, returns] = found
            if found.submission.failures:
                failed.append(model)
            columns[model] = qlike(scored.rcov, found.variances(study.wild_forecasts)[:, 0])
        losses[recipe] = scored[["day"]].assign(**columns)
    for model in dict.fromkeys(failed):
        warnings.add(model, "some fits gave way to the last good one, as in the contest")
    return losses


def _stacked(frames: ByRecipe) -> pd.DataFrame:
    parts = (rows.assign(**dict(zip(RECIPE, key, strict=True))) for key, rows in frames.items())
    return pd.concat(parts, ignore_index=True).astype({"minutes": float})
