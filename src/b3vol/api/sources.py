"""Opening what the user names: paths, patterns, folders, or a DataFrame."""

import inspect
import io
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from pydantic import BaseModel, ValidationError

from b3vol.common.warning_log import WarningLog
from b3vol.data.acquisition.find import find_files
from b3vol.data.actions import Actions, read_actions
from b3vol.data.daily_rows import DailyRows
from b3vol.data.days import Day
from b3vol.data.ingest import Ingestion
from b3vol.data.reading.account_summary import gist
from b3vol.data.reading.archives import Member
from b3vol.errors import InputError
from b3vol.settings.base import complaints, nearest
from b3vol.settings.dataset import Source as Settings
from b3vol.stages.ingest import reading_options

if TYPE_CHECKING:
    import pandas as pd

    from b3vol.stages.overnight import Links

Model = TypeVar("Model", bound=BaseModel)
Place: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = "Place | Sequence[Place] | pd.DataFrame | pd.Series"
_FRAME = "the DataFrame"
# These are accepted and ignored, so that a dataset's entry in config.yaml can be passed whole.
_WORKFLOW_KEYS = ("label", "batch", "tickers_per_job")


@dataclass
class Opened:
    """A source that is ready to be read, with the warnings of the call that reads it."""

    name: str
    settings: Settings
    ingestion: Ingestion
    actions: Actions
    warnings: WarningLog = field(default_factory=WarningLog)

    @property
    def kind(self) -> str:
        """The kind of data. Asking for it reads the files."""
        return self.ingestion.kind

    def days(self, by_date: bool = False) -> Iterator[Day]:
        """Yield the days in order, then raise if a named ticker or all the rows were missing."""
        yield from self.ingestion.days(by_date)
        self._check_found()

    def daily_rows(self) -> DailyRows:
        """Return all of a source that is not intraday, with the same checks."""
        rows = self.ingestion.daily_rows()
        self._check_found()
        return rows

    def _check_found(self) -> None:
        totals, found = self.ingestion.totals(), self.ingestion.tickers()
        if absent := [ticker for ticker in self.settings.tickers if ticker not in found]:
            notes = "".join(f". {line}" for line in self.ingestion.file_warnings().lines())
            raise InputError(f"{self.name}: ticker {', '.join(absent)} is not in the file{notes}")
        if not (totals["kept"] or totals["before_open"] or totals["after_close"]):
            raise InputError(f"{self.name}: every row was dropped: {dict(totals)}")

    def links(self) -> "Links":
        from b3vol.stages.overnight import Links

        return Links(self.settings.calendar, self.actions)

    def gist(self) -> str:
        """Say in one line what was read, its span, and what was left."""
        return gist(self.ingestion.account(), *self.ingestion.span())

    def finish(self, has_result: bool = True) -> None:
        """Log the warnings about the files and actions. With no result, raise them all."""
        self.warnings.extend(self.ingestion.warnings())
        self.warnings.extend(self.actions.warnings_for(self.ingestion.tickers()))
        if not has_result:
            raise InputError(f"{self.name}: {'; '.join(self.warnings.lines())}")


def open_source(
    source: Source, given: Mapping[str, Any], call: Callable[..., Any] | None = None
) -> Opened:
    """Check the settings and find the files. A mistyped key may be a parameter of `call` too."""
    given = {key: value for key, value in given.items() if key not in _WORKFLOW_KEYS}
    for key in given:
        if call and key not in Settings.model_fields:
            own = [name for name in inspect.signature(call).parameters if name != "settings"]
            raise InputError(f"{key}: unknown key; {nearest(key, [*own, *Settings.model_fields])}")
    table = given.get("actions")
    if table is not None:
        given["actions"] = "the DataFrame of actions" if _is_frame(table) else str(table)
    settings = validated(Settings, given)
    if settings.actions:
        table = as_member(table, settings.actions) if _is_frame(table) else Path(settings.actions)
    actions = read_actions(table, settings.dividends, settings.tickers)
    options = reading_options(settings.reader())
    if _is_frame(source):
        return Opened(_FRAME, settings, Ingestion([as_member(source, _FRAME)], options), actions)
    places: Any = [source] if isinstance(source, str | os.PathLike) else source
    try:
        paths = [os.fspath(place) for place in places]
    except TypeError:
        raise InputError("source: must be a path, a list of paths, or a DataFrame") from None
    files = find_files(paths, "")
    if not files:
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


def as_member(given: Any, label: str) -> Member:
    """Turn a DataFrame into a Parquet file in memory, so that it passes the checks of any file."""
    import pandas as pd

    from b3vol.data.reading.tables.headers import roles

    frame = given
    if isinstance(given, pd.Series):
        frame = given.to_frame("price" if given.name is None else given.name)
    if frame.empty:
        raise InputError(f"{label}: is empty")
    if frame.columns.nlevels == 2:
        # yfinance heads each column with a field and a ticker, in either order.
        ticker_level = 1 if "close" in roles(list(map(str, frame.columns.unique(0))), {}) else 0
        frame = frame.stack(ticker_level).dropna(how="all")
        frame = frame.rename_axis([*frame.index.names[:-1], "ticker"])
        frame = frame.rename(lambda name: str(name).removesuffix(".SA"), level="ticker")
    frame = frame.rename(columns=str)
    named = [name for name in frame.index.names if name is not None and name not in frame]
    if frame.index.nlevels > 1 or named or not pd.api.types.is_integer_dtype(frame.index):
        names = [n if n in named else f"index {i}" for i, n in enumerate(frame.index.names)]
        frame = frame.rename_axis(names).reset_index()
    if not roles(list(frame), {}).keys() & {"date", "time"}:
        unnamed = frame.select_dtypes(["datetime", "datetimetz"]).columns
        if unnamed.empty:
            unnamed = frame.filter(regex=r"^index \d").columns
        if len(unnamed) == 1:
            frame = frame.rename(columns={unnamed[0]: "timestamp"})
    for name in frame.columns[frame.columns.duplicated()]:
        raise InputError(f"{label}: has two columns named {name!r}")
    mixed = [n for n in frame if pd.api.types.infer_dtype(frame[n]) in ("mixed", "mixed-integer")]
    data = frame.astype(dict.fromkeys(mixed, "str")).to_parquet(index=False, compression=None)
    return Member(label, "series", "series", lambda: io.BytesIO(data))
