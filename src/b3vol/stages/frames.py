"""The frames that analyses read and write."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from b3vol.data.actions import Actions
from b3vol.data.days import Day, Selection
from b3vol.data.hours import B3_CALENDAR
from b3vol.data.storage.store import read_days, tickers_in

Frames = dict[str, pd.DataFrame]


@dataclass(frozen=True)
class Inputs:
    """The files of the stages that a job reads, and which tickers and days of them."""

    files: Mapping[str, Sequence[Path]]
    selection: Selection = field(default_factory=Selection)
    actions: Actions = field(default_factory=Actions)
    calendar: str | None = B3_CALENDAR

    def frame(self, stage: str) -> pd.DataFrame:
        tables = [pq.ParquetFile(path).read(use_threads=False) for path in self.files[stage]]
        return pa.concat_tables(tables).to_pandas()

    def days(self, stage: str) -> Iterator[Day]:
        return read_days(self.files[stage], self.selection)

    def days_by_ticker(self, stage: str) -> Iterator[Day]:
        """Yield all of one ticker's days, then the next ticker's, whatever batches they lie in."""
        if len(self.files[stage]) == 1:
            # One file is in that order already, and opening it for each ticker would be slow.
            yield from self.days(stage)
            return
        for ticker in tickers_in(self.files[stage], self.selection):
            yield from read_days(self.files[stage], replace(self.selection, tickers=(ticker,)))

    def days_by_date(self, stage: str) -> Iterator[Day]:
        return read_days(self.files[stage], self.selection, by_date=True)

    def are_empty(self) -> bool:
        if "clean" in self.files:
            return not tickers_in(self.files["clean"], self.selection)
        paths = [path for paths in self.files.values() for path in paths]
        return bool(paths) and not any(pq.read_metadata(path).num_rows for path in paths)


@dataclass(frozen=True)
class Results:
    """What exhibits are built from: the analyses' frames, and cleaned trades for the figures."""

    frames: Frames
    files: Mapping[str, Sequence[Path]]

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.frames[name]

    def get(self, name: str, columns: Sequence[str]) -> pd.DataFrame:
        """Return a frame, or an empty one with these columns if no ticker's fit produced it."""
        return self.frames.get(name, pd.DataFrame(columns=["ticker", *columns]))

    def days(self, stage: str, selection: Selection) -> Iterator[Day]:
        return read_days(self.files[stage], selection)


def write_frames(folder: Path, frames: Frames) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, frame in frames.items():
        frame.to_parquet(folder / f"{name}.parquet", index=False)


def read_frames(folders: Sequence[Path]) -> Frames:
    return join_frames(
        {path.stem: pd.read_parquet(path) for path in sorted(folder.glob("*.parquet"))}
        for folder in folders
    )


def join_frames(parts: Iterable[Frames]) -> Frames:
    """Concatenate the frames that have the same name."""
    by_name: dict[str, list[pd.DataFrame]] = {}
    for part in parts:
        for name, frame in part.items():
            by_name.setdefault(name, []).append(frame)
    return {
        name: pd.concat([f for f in frames if len(f)] or frames[:1], ignore_index=True)
        for name, frames in by_name.items()
    }
