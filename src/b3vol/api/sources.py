"""Opening what the user names: paths, patterns, folders, or a DataFrame."""

import io
import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from pydantic import BaseModel, ValidationError

from b3vol.common.warning_log import WarningLog
from b3vol.data.acquisition.find import find_files
from b3vol.data.actions import Actions, read_actions
from b3vol.data.days import Day
from b3vol.data.ingest import Ingestion
from b3vol.data.reading.archives import Member
from b3vol.errors import DataWarning, InputError
from b3vol.settings.base import complaints
from b3vol.settings.dataset import Source as Settings
from b3vol.stages.ingest import reading_options

if TYPE_CHECKING:
    import pandas as pd

    from b3vol.stages.overnight import Links

Model = TypeVar("Model", bound=BaseModel)
Place: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = "Place | Sequence[Place] | pd.DataFrame | pd.Series"
_FRAME = "the DataFrame"
# A dataset's entry can be pasted whole, though these say nothing about reading.
_WORKFLOW_KEYS = ("label", "batch", "tickers_per_job")


@dataclass
class Opened:
    name: str
    settings: Settings
    ingestion: Ingestion
    actions: Actions

    def kind_and_days(self, by_date: bool = False) -> tuple[str, Iterator[Day]]:
        days = self.days(by_date)
        first = list(islice(days, 1))
        return self.ingestion.kind, chain(first, days)

    def links(self) -> "Links":
        from b3vol.stages.overnight import Links

        return Links(self.settings.calendar, self.actions)

    def remarks(self, own: WarningLog) -> list[str]:
        """All that deserves a warning, once the days have been read."""
        found = {count[1] for count in self.ingestion.counts}
        return [*own.lines(), *self.ingestion.remarks(), *self.actions.remarks(found)]

    def days(self, by_date: bool = False) -> Iterator[Day]:
        """Each ticker's days in order. At their end, refuses a source that had nothing to give."""
        yield from self.ingestion.days(by_date)
        totals, found = self.ingestion.totals(), {count[1] for count in self.ingestion.counts}
        if absent := [ticker for ticker in self.settings.tickers if ticker not in found]:
            notes = "".join(f". {note}" for note in self.ingestion.notes())
            raise InputError(f"{self.name}: ticker {', '.join(absent)} is not in the file{notes}")
        if not (totals["kept"] or totals["before_open"] or totals["after_close"]):
            raise InputError(f"{self.name}: every row was dropped: {dict(totals)}")


def open_source(source: Source, given: Mapping[str, Any]) -> Opened:
    given = {key: value for key, value in given.items() if key not in _WORKFLOW_KEYS}
    table = given.get("actions")
    if table is not None:
        given["actions"] = "the DataFrame of actions" if _is_frame(table) else str(table)
    settings = validated(Settings, given)
    if settings.actions:
        table = _as_member(table, settings.actions) if _is_frame(table) else Path(settings.actions)
    actions = read_actions(table, settings.dividends, settings.tickers)
    options = reading_options(settings.reader())
    if _is_frame(source):
        return Opened(_FRAME, settings, Ingestion([_as_member(source, _FRAME)], options), actions)
    places: Any = [source] if isinstance(source, str | os.PathLike) else source
    if not (files := find_files([os.fspath(place) for place in places], "")):
        raise InputError("no file was named")
    name = str(files[0]) if len(files) == 1 else f"the {len(files)} files from {files[0]} on"
    return Opened(name, settings, Ingestion(files, options), actions)


def validated(model: type[Model], given: Mapping[str, Any]) -> Model:
    try:
        return model.model_validate(given)
    except ValidationError as error:
        raise InputError("; ".join(complaints(error))) from None


def _is_frame(given: Any) -> bool:
    return hasattr(given, "to_numpy") and hasattr(given, "index")


def warn(remarks: Sequence[str]) -> None:
    for remark in remarks:
        warnings.warn(remark, DataWarning, stacklevel=3)


def _as_member(given: Any, label: str) -> Member:
    """As a Parquet file in memory, so that it meets the very checks that a file does."""
    import pandas as pd

    from b3vol.data.reading.tables.headers import roles

    frame = given
    if isinstance(given, pd.Series):
        frame = given.to_frame("price" if given.name is None else given.name)
    if frame.empty:
        raise InputError(f"{label}: is empty")
    if frame.columns.nlevels == 2:
        # yfinance's two levels: what a column holds, and whose it is.
        whose = int("close" in roles(list(map(str, frame.columns.unique(0))), {}))
        frame = frame.stack(whose).dropna(how="all").rename_axis([*frame.index.names, "ticker"])
        frame = frame.rename(lambda name: str(name).removesuffix(".SA"), level="ticker")
    frame = frame.rename(columns=str)
    named = [name for name in frame.index.names if name is not None and name not in frame]
    if frame.index.nlevels > 1 or named or not pd.api.types.is_integer_dtype(frame.index):
        names = [
            name if name in named else f"index {i}" for i, name in enumerate(frame.index.names)
        ]
        frame = frame.rename_axis(names).reset_index()
    if not roles(list(frame), {}).keys() & {"date", "time"}:
        times = frame.select_dtypes(["datetime", "datetimetz"]).columns
        if len(unnamed := times if len(times) else frame.filter(regex=r"^index \d").columns) == 1:
            frame = frame.rename(columns={unnamed[0]: "timestamp"})
    if not frame.columns.is_unique:
        raise InputError(
            f"{label}: has two columns named {frame.columns[frame.columns.duplicated()][0]!r}"
        )
    mixed = [n for n in frame if pd.api.types.infer_dtype(frame[n]) in ("mixed", "mixed-integer")]
    data = frame.astype(dict.fromkeys(mixed, "str")).to_parquet(index=False, compression=None)
    return Member(label, "series", lambda: io.BytesIO(data))
