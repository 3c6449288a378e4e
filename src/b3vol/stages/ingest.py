"""Finding and reading one batch of raw files."""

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
    """Build the reader's options from a dataset's `tickers` and reading settings."""
    options = {key: value for key, value in settings.items() if key not in ("hours", "calendar")}
    return Options(schedule=Schedule(settings["hours"], settings["calendar"]), **options)


def raw_files(inputs: Sequence[Path]) -> list[Path]:
    """Expand the simulator's folders and the listings of downloads into the files they hold."""
    files: list[Path] = []
    for path in inputs:
        if path.suffix == ".listing":
            files += map(Path, json.loads(path.read_bytes())["files"])
        else:
            files += sorted(path.glob("NEG_*")) if path.is_dir() else [path]
    return files


def remove_lots(folder: Path) -> None:
    """Delete the extra files in which b3vol 0.1.0 kept added tickers, lest their rows repeat."""
    for path in folder.iterdir():
        if re.fullmatch(r"\d+\.json|(?!1\.)\d+\.((counts\.|days\.)?parquet|sha256)", path.name):
            path.unlink()


def days_within(ingestion: Ingestion, first: str, last: str) -> Iterator[Day]:
    """Yield the days. Refuse any outside the batch, as a study could miss or repeat it."""
    yield from ingestion.days()
    for file, _, day, *_ in ingestion.counts:
        if day and not first <= day <= last:
            raise InputError(
                f"{file}: holds {day}, but its name puts it between {first} and {last}. "
                "Set `batch: all` for the dataset."
            )
