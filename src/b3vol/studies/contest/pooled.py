"""The tickers together: daily losses, and the tables made of them."""

import pandas as pd

from b3vol.common.seeds import stream
from b3vol.forecasting.catalog import INSANITY_FILTERS
from b3vol.forecasting.rolling import FEWEST_FORECASTS
from b3vol.inference.forecasts import loss_change, qlike
from b3vol.report.claims import ALL_DAYS, crash_samples
from b3vol.studies.contest.confidence_sets import confidence_set
from b3vol.studies.contest.settings import Settings

_POOLED = ["horizon", "sample", "model", "qlike", "change", "lower", "upper", "qlike_mcs_p"]


def as_losses(rows: pd.DataFrame, target: str, forecasts: list[str]) -> pd.DataFrame:
    """Replace each column of forecasts by its QLIKE loss."""
    return rows.assign(**{name: qlike(rows[target], rows[name]) for name in forecasts})


def pooled_table(losses: pd.DataFrame, study: Settings) -> pd.DataFrame:
    found = []
    for horizon, whole in losses.groupby("horizon"):
        for sample, rows in crash_samples(whole, study.crash).items():
            if sample != ALL_DAYS and rows.day.nunique() < FEWEST_FORECASTS:
                continue
            # Each day's sum over tickers, so that the set allows for their common shocks.
            by_day = rows.groupby("day")[study.models].sum()
            rng = stream(study.seed or 0, "pooled", horizon, sample)
            p_values = confidence_set(by_day, study.draws, rng, horizon)
            for model, mean in rows[study.models].mean().sort_values(kind="stable").items():
                change = loss_change(rows[model], rows.benchmark, rows.day, horizon)
                sizes = change.estimate, change.lower, change.upper
                found.append((horizon, sample, model, mean, *sizes, p_values[model]))
    return pd.DataFrame(found, columns=_POOLED)


def design_means(losses: pd.DataFrame, study: Settings) -> pd.DataFrame:
    """A row for each model, best first, and a column for each design."""
    designs = [*INSANITY_FILTERS, "rare_refits", "return_variance"]
    means = losses.groupby("design")[study.models].mean().reindex(designs).T.astype(float)
    return means.dropna().sort_values(study.wild_forecasts, kind="stable").rename_axis(columns=None)
