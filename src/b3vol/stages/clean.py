"""Flagging a day's outliers. Nothing is deleted, so all eight variants come from one file."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from b3vol.cleaning import brownlees_gallo
from b3vol.data.days import Day
from b3vol.errors import InputError

_FINEST_FIRST = ("trades", "bars", "daily")


def clean_day(day: Day, settings: Mapping[str, Any] | None, needs: str) -> Day:
    """Trades reduce to bars and bars to days, never the other way. Only trades are filtered."""
    if _FINEST_FIRST.index(day.kind) > _FINEST_FIRST.index(needs):
        raise InputError(
            f"ticker {day.ticker}: the study's paper and settings need {needs}, "
            f"and its dataset holds {day.kind} data"
        )
    return day if settings is None else flag_outliers(day, settings)


def flag_outliers(day: Day, settings: Mapping[str, Any]) -> Day:
    flags = {
        f"{column}_outlier": brownlees_gallo(day[column], **settings).outlier
        for column in ("price", "quantity")
    }
    return replace(day, columns={**day.columns, **flags})
