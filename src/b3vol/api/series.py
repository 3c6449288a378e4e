"""From an opened source to the daily histories that the calls on risk share."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from b3vol.api.sources import Opened, validated
from b3vol.common.warning_log import WarningLog
from b3vol.data.futures import contract_of
from b3vol.data.tickers import canonical
from b3vol.errors import InputError
from b3vol.forecasting.risk_method import RiskMethod
from b3vol.settings.forecasting import ForecastCall
from b3vol.stages.daily_table import day_rows
from b3vol.stages.histories import histories, history_measures, method_for
from b3vol.stages.overnight import Links

Origin: TypeAlias = str | date | np.datetime64 | None


@dataclass(frozen=True)
class Series:
    """Each series' history up to `as_of`: the origin that was asked for, or the source's last day.

    `warnings` has the lesser ones, which wait until those about missing results have been given.
    """

    histories: dict[str, pd.DataFrame]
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
    kind, days = opened.kind_and_days()
    method = method_for(kind, asked, opened.name)
    names, links, warnings = history_measures(kind, method.model), opened.links(), WarningLog()
    roots = set(map(_root, only))
    wanted = (
        day
        for day in days
        if day.day <= (asked.origin or day.day) and (not roots or _root(day.ticker) in roots)
    )
    rows = day_rows(wanted, asked.minutes, names, warnings, shown=["rcov"])
    # These include the days of other tickers, and those whose rows were all dropped.
    dates = [count.day for count in opened.ingestion.counts if count.ticker]
    if asked.origin and str(asked.origin) < min(dates):
        raise InputError(f"origin: {asked.origin} is before {opened.name} begins, on {min(dates)}")
    found = dict(histories(rows, names, links, warnings))
    return Series(found, asked, method, links, str(asked.origin or max(dates)), warnings)


def _root(ticker: str) -> str:
    """A future's contracts make one series, so any of them stands for all."""
    contract = contract_of(ticker)
    return contract[0] if contract else canonical(ticker)
