"""One batch of raw files."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from b3vol.data.days import Day
from b3vol.data.hours import Schedule
from b3vol.data.ingest import Ingestion
from b3vol.data.reading.records import Options
from b3vol.errors import InputError


def reading_options(settings: Mapping[str, Any]) -> Options:
    """From a dataset's `tickers` and the settings of its reader."""
    options = {key: value for key, value in settings.items() if key not in ("hours", "calendar")}
    return Options(schedule=Schedule(settings["hours"], settings["calendar"]), **options)


def raw_files(inputs: Sequence[Path]) -> list[Path]:
    """`inputs` are files, the simulator's folders, or listings of downloaded files."""
    return [file for path in inputs for file in _files_behind(path)]


def _files_behind(path: Path) -> list[Path]:
    if path.suffix == ".listing":
        return list(map(Path, json.loads(path.read_bytes())["files"]))
    return sorted(path.glob("NEG_*")) if path.is_dir() else [path]


def remove_lots(folder: Path) -> None:
    """b3vol 0.1.0 kept tickers added later in further files, which would now repeat their rows."""
    for path in folder.iterdir():
        if re.fullmatch(r"\d+\.json|(?!1\.)\d+\.((counts\.|days\.)?parquet|sha256)", path.name):
            path.unlink()


def days_within(ingestion: Ingestion, first: str, last: str) -> Iterator[Day]:
    """A day outside its batch could be counted twice, or be missed by a study's dates."""
    yield from ingestion.days()
    for file, _, day, *_ in ingestion.counts:
        if day and not first <= day <= last:
            raise InputError(
                f"{file}: holds {day}, but its name puts it between {first} and {last}. "
                "Set `batch: all` for the dataset."
            )
