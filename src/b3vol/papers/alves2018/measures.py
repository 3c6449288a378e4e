"""Intraday returns, their jumps, and the realized measures of the day, morning and afternoon."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from b3vol.common.warning_log import WarningLog
from b3vol.data.days import Day
from b3vol.data.hours import to_seconds
from b3vol.data.splits import looks_like_split
from b3vol.errors import check_choice
from b3vol.inference.jumps import jump_threshold, lee_mykland, periodic_lee_mykland
from b3vol.papers.alves2018.settings import Settings

PARTS = ("day", "morning", "afternoon")


def intraday_returns(days: list[Day], study: Settings) -> pd.DataFrame:
    """Returns between the closes of the bars that traded, with both tests for jumps."""
    sizes = [len(day) for day in days]
    bars = pd.DataFrame(
        {name: np.concatenate([day[name] for day in days]) for name in days[0].columns}
    )
    bars = bars.assign(
        day=np.repeat([str(day.day) for day in days], sizes),
        in_day=np.repeat(sizes, sizes),
        slot=np.concatenate([_slots(len(day), study.bars.minutes) for day in days]),
    )
    bars = bars.dropna().reset_index(drop=True)
    base = bars.close.shift()
    gap = np.log(bars.open / base)
    no_gap = (not study.overnight) | (looks_like_split(gap) & (study.splits == "remove"))
    first = bars.day != bars.day.shift()
    base = base.mask(base.isna() | (first & no_gap), bars.open)
    returns = np.log(bars.close / base).to_numpy()
    statistics = lee_mykland(returns, study.jump_window)
    # However late it comes, the first return holds the opening.
    slots = bars.slot.mask(first, 0).to_numpy()
    corrected = periodic_lee_mykland(
        returns, first.cumsum().to_numpy() - 1, slots, study.jump_window, study.pattern_days
    )
    # The level is per day. One for the whole sample would make a day's jumps depend on its end.
    threshold = jump_threshold(bars.in_day.to_numpy(), study.jump_significance)
    return pd.DataFrame(
        {
            "day": bars.day,
            "morning": bars.seconds + bars.length <= to_seconds(study.morning_end),
            "return": returns,
            "statistic": statistics,
            "jump": np.abs(statistics) > threshold,
            "first": first,
            "corrected_statistic": corrected,
            "corrected_jump": np.abs(corrected) > threshold,
        }
    )


def _slots(count: int, minutes: float) -> NDArray[np.int64]:
    """Each bar's place in the intraday pattern.

    Bars count from the open, but the last hour's from the close, which moves with the season.
    """
    slots = np.arange(count)
    last_hour = min(int(60 / minutes), count // 2)
    slots[count - last_hour :] += max(int(24 * 60 / minutes) + 1 - count, 0)
    return slots


def part_of(returns: pd.DataFrame, part: str) -> pd.DataFrame:
    check_choice("part of the day", part, PARTS)
    return returns if part == "day" else returns[returns.morning == (part == "morning")]


def daily_measures(returns: pd.DataFrame, study: Settings, warnings: WarningLog) -> pd.DataFrame:
    """By day: `rv_`, `bpv_`, `jumps_`, `j2_return_` and `j2_statistic_` of each part.

    The last two come again with `corrected_` in front, from the test net of the intraday pattern.
    """
    parts, corrected = [], []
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
        terms = {
            "corrected_j2_return": (size**2).where(rows.corrected_jump, 0.0),
            "corrected_j2_statistic": (rows.corrected_statistic**2).where(rows.corrected_jump, 0.0),
        }
        corrected.append(pd.DataFrame(terms).groupby(rows.day).sum().add_suffix(f"_{part}"))
    daily = pd.concat([*parts, *corrected], axis=1).sort_index()
    incomplete = daily.index[daily.isna().any(axis=1)]
    if len(incomplete):
        cause = f"no bar on one side of {study.morning_end}, from {incomplete[0]} on"
        warnings.add("data", f"left out {len(incomplete)} days with {cause}")
    daily = daily.drop(incomplete)
    if study.holidays == "keep" and len(daily):
        weekdays = pd.bdate_range(daily.index[0], daily.index[-1]).strftime("%Y-%m-%d")
        daily = daily.reindex(daily.index.union(weekdays).difference(incomplete), fill_value=0)
    return daily.astype(float).rename_axis("day")


def first_returns(returns: pd.DataFrame) -> pd.DataFrame:
    """By day, each test's jumps, those of them in the first return, and that return's square."""
    terms = {"first_square": (returns["return"] ** 2).where(returns["first"], 0.0)}
    terms["morning_squares"] = (returns["return"] ** 2).where(returns.morning, 0.0)
    for test, prefix in (("plain", ""), ("corrected", "corrected_")):
        jumps = returns[f"{prefix}jump"]
        terms[f"{test}_tested"] = returns[f"{prefix}statistic"].notna()
        terms |= {f"{test}_jumps": jumps, f"{test}_first": jumps & returns["first"]}
    return pd.DataFrame(terms).groupby(returns.day).sum().reset_index()
