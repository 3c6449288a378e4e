"""The frames that analyses read and write."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from b3vol.data.days import Day, Selection
from b3vol.data.store import read_days

Frames = dict[str, pd.DataFrame]


@dataclass(frozen=True)
class Inputs:
    """The files of the stages that an analysis reads."""

    files: Mapping[str, Sequence[Path]]

    @classmethod
    def by_stage(cls, paths: Sequence[Path]) -> "Inputs":
        """From paths of the form `<stage>/<tickers>/<batch>.parquet`."""
        files: dict[str, list[Path]] = {}
        for path in paths:
            files.setdefault(path.parents[1].name, []).append(path)
        return cls(files)

    def frame(self, stage: str) -> pd.DataFrame:
        tables = [pq.ParquetFile(path).read(use_threads=False) for path in self.files[stage]]
        return pa.concat_tables(tables).to_pandas()

    def days(self, stage: str) -> Iterator[Day]:
        return read_days(self.files[stage])

    def are_empty(self) -> bool:
        paths = [path for paths in self.files.values() for path in paths]
        return bool(paths) and not any(pq.read_metadata(path).num_rows for path in paths)


@dataclass(frozen=True)
class Results:
    """What exhibits are built from: the analyses' frames, and cleaned trades for the figures."""

    frames: Frames
    files: Mapping[str, Sequence[Path]]

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.frames[name]

    def days(self, stage: str, selection: Selection) -> Iterator[Day]:
        return read_days(self.files[stage], selection)


def write_frames(folder: Path, frames: Frames) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, frame in frames.items():
        frame.to_parquet(folder / f"{name}.parquet", index=False)


def read_frames(folders: Sequence[Path]) -> Frames:
    """The frames of several jobs, joined by name."""
    parts: dict[str, list[pd.DataFrame]] = {}
    for folder in folders:
        for path in sorted(folder.glob("*.parquet")):
            parts.setdefault(path.stem, []).append(pd.read_parquet(path))
    return {
        name: pd.concat([f for f in frames if len(f)] or frames[:1], ignore_index=True)
        for name, frames in parts.items()
    }
