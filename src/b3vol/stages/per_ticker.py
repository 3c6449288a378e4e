"""Running a study's analysis on one ticker's bars at a time."""

from collections.abc import Callable
from itertools import groupby, pairwise

import numpy as np
import pandas as pd

from b3vol.common.warning_log import WarningLog
from b3vol.data.actions import Actions
from b3vol.data.days import Day
from b3vol.data.splits import describe_split, looks_like_split
from b3vol.stages.frames import Frames, Inputs, join_frames


def each_ticker(inputs: Inputs, analyse: Callable[[list[Day], WarningLog], Frames]) -> Frames:
    """Run `analyse` on each ticker's bars, and label and join what it returns."""
    parts = []
    for ticker, group in groupby(inputs.days_by_ticker("bars"), key=lambda day: day.ticker):
        days = list(inputs.actions.adjusted(group))
        warnings = WarningLog()
        flag_splits(days, warnings, inputs.actions)
        frames = analyse(days, warnings)
        dates = pd.DataFrame({"day": [str(day.day) for day in days]})
        frames |= {"problems": warnings.frame(), "dates": dates}
        parts.append(labelled(ticker, frames))
    return join_frames(parts)


def labelled(ticker: str, frames: Frames) -> Frames:
    for frame in frames.values():
        frame.insert(0, "ticker", pd.Series(ticker, frame.index, dtype=str))
    return frames


def traded(days: list[Day]) -> list[Day]:
    """Drop the empty bars, and the days that have only empty ones."""
    days = [day.where(~np.isnan(day["close"])) for day in days]
    return [day for day in days if len(day)]


def flag_splits(days: list[Day], warnings: WarningLog, actions: Actions) -> None:
    days = traded(days)
    for before, day in pairwise(days):
        gap = np.log(day["close" if day.kind == "daily" else "open"][0] / before["close"][-1])
        if looks_like_split(gap) and not actions.confirms(day.ticker, before.day, day.day):
            warnings.add("data", f"{day.day}: {describe_split(gap)}")
