"""Intraday returns, their jumps, and the realized measures of the day, morning and afternoon."""

import numpy as np
import pandas as pd

from b3vol.data.days import Day
from b3vol.data.hours import to_seconds
from b3vol.inference.jumps import jump_threshold, lee_mykland
from b3vol.papers.alves2018.settings import Settings
from b3vol.problems import Problems
from b3vol.splits import looks_like_split

PARTS = ("day", "morning", "afternoon")


def intraday_returns(days: list[Day], study: Settings) -> pd.DataFrame:
    """Close to close between the bars that traded, so a halt or a late open is one return."""
    sizes = [len(day) for day in days]
    bars = pd.DataFrame(
        {name: np.concatenate([day[name] for day in days]) for name in days[0].columns}
    )
    bars = bars.assign(
        day=np.repeat([str(day.day) for day in days], sizes), in_day=np.repeat(sizes, sizes)
    )
    bars = bars.dropna().reset_index(drop=True)
    base = bars.close.shift()
    gap = np.log(bars.open / base)
    no_gap = (not study.overnight) | (looks_like_split(gap) & (study.splits == "remove"))
    base = base.mask(base.isna() | ((bars.day != bars.day.shift()) & no_gap), bars.open)
    returns = np.log(bars.close / base).to_numpy()
    statistics = lee_mykland(returns, study.jump_window)
    # The level is per day. One over the whole sample would make today's jumps depend on its end.
    threshold = jump_threshold(bars.in_day.to_numpy(), study.jump_significance)
    return pd.DataFrame(
        {
            "day": bars.day,
            "morning": bars.seconds + bars.length <= to_seconds(study.morning_end),
            "return": returns,
            "statistic": statistics,
            "jump": np.abs(statistics) > threshold,
        }
    )


def part_of(returns: pd.DataFrame, part: str) -> pd.DataFrame:
    return returns if part == "day" else returns[returns.morning == (part == "morning")]


def daily_measures(returns: pd.DataFrame, study: Settings, problems: Problems) -> pd.DataFrame:
    """By day: `rv_`, `bpv_`, `jumps_`, `j2_return_` and `j2_statistic_` of each part."""
    parts = []
    for part in PARTS:
        rows = part_of(returns, part)
        size = rows["return"].abs()
        terms = {
            "rv": size**2,
            "bpv": np.pi / 2 * size * size.groupby(rows.day).shift(),
            "jumps": rows.jump,
            "j2_return": (size**2).where(rows.jump, 0.0),
            "j2_statistic": (rows.statistic**2).where(rows.jump, 0.0),
        }
        parts.append(pd.DataFrame(terms).groupby(rows.day).sum().add_suffix(f"_{part}"))
    daily = pd.concat(parts, axis=1).sort_index()
    partial = daily.index[daily.isna().any(axis=1)]
    if len(partial):
        cause = f"no bar on one side of {study.morning_end}"
        problems.add("data", f"left out {len(partial)} days with {cause}, from {partial[0]} on")
    daily = daily.drop(partial)
    if study.holidays == "keep" and len(daily):
        weekdays = pd.bdate_range(daily.index[0], daily.index[-1]).strftime("%Y-%m-%d")
        daily = daily.reindex(daily.index.union(weekdays).difference(partial), fill_value=0)
    return daily.astype(float).rename_axis("day")
