"""What the studies of bars share: one ticker at a time, and a list of what went wrong."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import groupby, pairwise

import numpy as np
import pandas as pd

from b3vol.data.days import Day
from b3vol.errors import NotEstimable
from b3vol.report.exhibits import Source, Table
from b3vol.splits import describe_split, looks_like_split
from b3vol.workflow.frames import Frames, Inputs, join_frames


class Problems:
    """Nothing that fails is passed over: it becomes a row of the study's `problems` table."""

    def __init__(self) -> None:
        self.rows: list[tuple[str, str]] = []

    def add(self, subject: str, problem: str) -> None:
        self.rows.append((subject, problem))

    @contextmanager
    def catching(self, subject: str) -> Iterator[None]:
        try:
            yield
        except NotEstimable as reason:
            self.add(subject, str(reason))

    def frame(self) -> pd.DataFrame:
        return pd.DataFrame(self.rows, columns=["model", "problem"], dtype=str)


def problems_table(frame: pd.DataFrame, source: Source) -> Table:
    return Table("problems", "Problems with the data and the fits", frame, source)


def each_ticker(
    inputs: Inputs, analyse: Callable[[list[Day], Problems], Frames], stage: str = "bars"
) -> Frames:
    """Run `analyse` on each ticker's days, and label and join what it returns."""
    parts = []
    for ticker, group in groupby(inputs.days_by_ticker(stage), key=lambda day: day.ticker):
        days, problems = list(group), Problems()
        flag_splits(days, problems)
        frames = analyse(days, problems)
        frames |= {
            "problems": problems.frame(),
            "dates": pd.DataFrame({"day": [str(day.day) for day in days]}),
        }
        parts.append(labelled(ticker, frames))
    return join_frames(parts)


def labelled(ticker: str, frames: Frames) -> Frames:
    for frame in frames.values():
        frame.insert(0, "ticker", pd.Series(ticker, frame.index, dtype=str))
    return frames


def traded(days: list[Day]) -> list[Day]:
    """Without empty bars, and without days that have no other."""
    days = [day.where(~np.isnan(day["close"])) for day in days]
    return [day for day in days if len(day)]


def flag_splits(days: list[Day], problems: Problems) -> None:
    days = traded(days)
    for before, day in pairwise(days):
        gap = np.log(day["close" if day.kind == "daily" else "open"][0] / before["close"][-1])
        if looks_like_split(gap):
            problems.add("data", f"{day.day}: {describe_split(gap)}")
