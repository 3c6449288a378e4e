"""What a larger model gains over the smaller one inside it, pooled over the tickers."""

import math

import numpy as np
import pandas as pd

from b3vol.common.seeds import stream
from b3vol.errors import check_choice
from b3vol.inference.effects import Effect, pooled_mean, pooled_ratio
from b3vol.inference.nested import clark_west
from b3vol.papers.alves2018.same_target import READINGS, loss
from b3vol.papers.alves2018.settings import Settings
from b3vol.report.claims import ALL_DAYS, WITHOUT_CRASH, interval_columns

# T1 is the traditional model, with the afternoon as its target.
_NESTED = (("M5", "M1"), ("M2", "M1"), ("M4", "T1"))
_DRAWS = 2000
_BLOCK_DAYS = 5


def paired(afternoons: pd.DataFrame, reading: str, larger: str, smaller: str) -> pd.DataFrame:
    """The afternoons that both models forecast. The smaller one's columns end in `_base`."""
    check_choice("reading", reading, ("short", *READINGS))
    rows = afternoons[afternoons.reading == reading].dropna(subset=["actual", "forecast"])
    base = rows.loc[rows.model == smaller, ["ticker", "day", "forecast", "log_forecast"]]
    rows = rows[rows.model == larger].merge(base, on=["ticker", "day"], suffixes=("", "_base"))
    rows["loss"] = loss(reading, rows.actual, rows.forecast)
    rows["loss_base"] = loss(reading, rows.actual, rows.forecast_base)
    return rows


def loss_change(rows: pd.DataFrame) -> Effect:
    """The per cent change in the mean loss. This suits QLIKE, which has no ticker's scale."""
    return pooled_ratio(rows.loss, rows.loss_base, rows.day).as_percent_change()


def median_change(rows: pd.DataFrame, seed: int) -> Effect:
    """The per cent change in the median ticker's loss.

    This suits squared errors, whose mean one ticker's distorted fit would dominate. The interval
    resamples circular blocks of days, the same for every ticker.
    """
    rows = rows[rows.groupby("ticker").loss_base.transform("sum") > 0]
    if rows.empty:
        return Effect()
    above, below = (
        rows.pivot(index="day", columns="ticker", values=name).fillna(0).to_numpy()
        for name in ("loss", "loss_base")
    )
    days = len(above)
    blocks = math.ceil(days / _BLOCK_DAYS)
    starts = stream(seed, "median change").integers(days, size=(_DRAWS, blocks, 1))
    drawn = ((starts + np.arange(_BLOCK_DAYS)) % days).reshape(_DRAWS, -1)[:, :days]
    counts = np.array([np.bincount(draw, minlength=days) for draw in drawn])
    with np.errstate(invalid="ignore", divide="ignore"):
        medians = pd.DataFrame((counts @ above) / (counts @ below)).median(axis=1)
    estimate = float(np.median(above.sum(axis=0) / below.sum(axis=0)))
    lower, upper = medians.quantile([0.025, 0.975])
    return Effect(estimate, lower, upper, days).as_percent_change()


def pooled_clark_west(rows: pd.DataFrame) -> tuple[float, float]:
    """Clark and West's t and p-value, in the logarithms that the regressions fit."""
    return clark_west(np.log(rows.actual), rows.log_forecast_base, rows.log_forecast, rows.day)


def two_days_share(rows: pd.DataFrame) -> float:
    """The per cent of the total gain that the two best days supply; NaN if there is no gain."""
    gains = (rows.loss_base - rows.loss).groupby(rows.day).sum()
    return 100 * gains.nlargest(2).sum() / gains.sum() if gains.sum() > 0 else np.nan


def gain_table(afternoons: pd.DataFrame, study: Settings) -> pd.DataFrame:
    table = []
    for larger, smaller in _NESTED:
        for reading in READINGS:
            rows = paired(afternoons, reading, larger, smaller)
            outside = rows[~study.crash.covers(rows.day)]
            keys = {"model": larger, "against": smaller, "reading": reading}
            table.append({**keys, "period": ALL_DAYS, **_measures(rows)})
            if len(outside) < len(rows):
                table.append({**keys, "period": WITHOUT_CRASH, **_measures(outside)})
    return pd.DataFrame(table)


def _measures(rows: pd.DataFrame) -> dict[str, float]:
    change = loss_change(rows)
    t, p_value = pooled_clark_west(rows)
    each = [pooled_clark_west(own)[0] for _, own in rows.groupby("ticker")]
    return {
        "days": change.days,
        **interval_columns("change", change),
        "p_value": pooled_mean(rows.loss - rows.loss_base, rows.day).p_value(),
        "two_days": two_days_share(rows),
        "clark_west_t": t,
        "clark_west_p": p_value,
        "least_t": pd.Series(each, dtype=float).min(),
    }
