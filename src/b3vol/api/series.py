"""From an opened source to the daily histories that the calls on risk share."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from b3vol.api.sources import Opened, validated
from b3vol.common.progress import progress
from b3vol.common.warning_log import WarningLog
from b3vol.data.days import INTRADAY
from b3vol.data.futures import root_of
from b3vol.errors import InputError
from b3vol.forecasting.risk_method import RiskMethod
from b3vol.settings.forecasting import ForecastCall
from b3vol.stages.daily_table import daily_frame, day_rows
from b3vol.stages.histories import histories, history_measures, method_for
from b3vol.stages.overnight import Links

Origin: TypeAlias = str | date | np.datetime64 | None
# Daily rows are worked on in parts of about this size, which bounds the memory.
_ROWS_AT_ONCE = 100_000


@dataclass(frozen=True)
class Series:
    """Each series' history up to `as_of`: the origin that was asked for, or the source's last day.

    `histories` makes them as they are asked for. `warnings` then gets the lesser ones, which wait
    until those about missing results have been given.
    """

    histories: Iterable[tuple[str, pd.DataFrame]]
    asked: ForecastCall
    method: RiskMethod
    links: Links
    as_of: str
    warnings: WarningLog


def read_series(opened: Opened, given: Mapping[str, Any], only: Collection[str] = ()) -> Series:
    """Check the `given` arguments, and read all the series, or `only` those of these tickers."""
    if isinstance(origin := given.get("origin"), datetime | np.datetime64):
        given = {**given, "origin": str(origin)[:10]}
    asked = validated(ForecastCall, given)
    method = method_for(opened.kind, asked, opened.name)
    names, warnings = history_measures(opened.kind, method.model), WarningLog()
    roots, until = set(map(root_of, only)), asked.origin or date.max

    def is_wanted(ticker: str) -> bool:
        return not roots or root_of(ticker) in roots

    frames: Iterable[pd.DataFrame]
    if opened.kind in INTRADAY:
        days = (day for day in opened.days() if day.day <= until and is_wanted(day.ticker))
        frames = [day_rows(days, asked.minutes, names, warnings, shown=["rcov"])]
    else:
        rows = opened.daily_rows()
        keep = np.array(list(map(is_wanted, rows.tickers)))[rows.codes]
        keep &= rows.dates <= np.datetime64(until)
        batches = (rows if keep.all() else rows.where(keep)).batches(_ROWS_AT_ONCE)
        frames = (daily_frame(batch, names, warnings, shown=["rcov"]) for batch in batches)
    first, last = opened.ingestion.span()
    if asked.origin and str(asked.origin) < first:
        raise InputError(f"origin: {asked.origin} is before {opened.name} begins, on {first}")
    links = opened.links()
    found = (pair for frame in frames for pair in histories(frame, names, links, warnings))
    total = len(only or opened.ingestion.tickers())
    as_of = str(asked.origin or last)
    return Series(progress(found, "tickers", total), asked, method, links, as_of, warnings)
