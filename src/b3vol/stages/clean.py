"""Cleaning a day. Outliers are flagged, not deleted, so all eight variants come from one file."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from b3vol.cleaning import brownlees_gallo
from b3vol.data.days import Day
from b3vol.data.variants import drops_first, drops_last, is_treated

# What the Brownlees-Gallo filter removes in Table 1 of Araújo and Montini (2015).
_SHARE_REMOVED = 0.035


def flag_outliers(day: Day, settings: Mapping[str, Any]) -> Day:
    flags = {
        f"{column}_outlier": brownlees_gallo(day[column], **settings).outlier
        for column in ("price", "quantity")
    }
    return replace(day, columns={**day.columns, **flags})


def variant_session(day: Day, variant: str, edge_minutes: float) -> tuple[int, int]:
    edge = round(edge_minutes * 60)
    opens = day.open + edge if drops_first(variant) else day.open
    closes = day.close - edge if drops_last(variant) else day.close
    return opens, closes


def variant_of(day: Day, variant: str, edge_minutes: float) -> Day:
    """Return the trades that the variant keeps, in a session shortened to match."""
    opens, closes = variant_session(day, variant, edge_minutes)
    first = np.searchsorted(day["seconds"], opens)
    last = np.searchsorted(day["seconds"], closes, "left" if drops_last(variant) else "right")
    day = replace(day, open=opens, close=closes).where(slice(first, last))
    trades = replace(day, columns={name: day[name] for name in ("seconds", "price", "quantity")})
    if is_treated(variant):
        return trades.where(~(day["price_outlier"] | day["quantity_outlier"]))
    return trades


def placebo_filter(day: Day, rng: np.random.Generator) -> Day:
    return day.where(rng.random(len(day)) >= _SHARE_REMOVED)
