"""Flagging a day's outliers. Nothing is deleted, so all eight variants come from one file."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from b3vol.cleaning import brownlees_gallo
from b3vol.data.days import Day


def flag_outliers(day: Day, settings: Mapping[str, Any]) -> Day:
    flags = {
        f"{column}_outlier": brownlees_gallo(day[column], **settings).outlier
        for column in ("price", "quantity")
    }
    return replace(day, columns={**day.columns, **flags})
