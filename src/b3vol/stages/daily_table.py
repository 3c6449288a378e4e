"""The table of daily measures: those of each day alone, and then those that need its neighbours."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from b3vol.common.warning_log import WarningLog
from b3vol.data.days import READY_MADE, Day
from b3vol.data.hours import short_hours, to_clock
from b3vol.errors import NotEstimable
from b3vol.estimators.catalog import MEASURES
from b3vol.stages.day_prices import day_prices, day_returns, finest_step
from b3vol.stages.intraday import slot_returns, spot_table
from b3vol.stages.measures import measure_day, thinness
from b3vol.stages.overnight import Links, with_overnight

USUAL_MINUTES = 5


def day_ends(day: Day) -> dict[str, Any]:
    """Describe a day by what the returns between days need.

    `close` is the closing auction's price if there is one, and `auction` the log return to it from
    the session's last price. Ready-made days have their own values, and no prices.
    """
    row = {"ticker": day.ticker, "day": str(day.day), "kind": day.kind, "rows": len(day)}
    row["adjusted_for"] = day.adjusted_for
    if day.kind not in READY_MADE:
        prices = day_prices(day)
        auction = math.log(day.closing_price / prices.close)
        return row | {"open": prices.open, "close": day.closing_price, "auction": auction}
    given = {name: day[name][0] for name in READY_MADE[day.kind]}
    rest = given["close_to_close"] - given.get("overnight", np.nan) - given.get("return", np.nan)
    return row | given | {"open": np.nan, "close": np.nan, "auction": np.nan_to_num(rest)}


def day_rows(
    days: Iterable[Day],
    minutes: float,
    names: Sequence[str],
    warnings: WarningLog,
    shown: Sequence[str] | None = None,
) -> pd.DataFrame:
    """Return a row a day, with the single-day measures that `names` are or need.

    It also has `day_ends`, any `slots` that are needed, `unseen`, the seconds from the last price
    to the close, and `partial`, whether the rows miss a part of the session. Only the measures
    `shown` (by default, all) warn if they are missing.
    """
    needed = dict.fromkeys(part for name in names for part in (name, *MEASURES[name].needs))
    own = [name for name in needed if MEASURES[name].takes not in ("days", "slots")]
    shown = shown or own
    needs_slots = any(MEASURES[name].takes == "slots" for name in names)
    rows = []
    for day in days:
        where = f"{day.ticker} {day.day}"
        row = day_ends(day) | {"unseen": 0.0, "partial": False, "slots": None}
        if day.kind in READY_MADE:
            found = {}
        elif day.kind == "daily":
            found = measure_day(own, None, day, too_thin="needs trades or bars")
        else:
            step = finest_step(day, minutes)
            returns = day_returns(day, step)
            found = measure_day(own, returns, day, too_thin=thinness(day, step))
            row["unseen"] = day.close - day["seconds"][-1] - finest_step(day, 0)
            row["partial"] = bool(short_hours(day.kind, len(day), day.span, (day.open, day.close)))
            row["slots"] = slot_returns(day, step) if needs_slots else None
            if step > minutes * 60 and minutes != USUAL_MINUTES:
                warnings.add(where, f"the returns are of {step / 60:g} minutes, like the bars")
        warnings.add_missing(where, {n: why for n, (_, why) in found.items() if n in shown})
        rows.append(row | {name: value for name, (value, _) in found.items()})
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=["ticker", "day", "rows"])


def with_neighbours(
    days: pd.DataFrame, names: Sequence[str], links: Links, warnings: WarningLog
) -> pd.DataFrame:
    """Add to one series' rows the measures among `names` that look beyond a single day."""
    days = days.reset_index(drop=True)
    across = [name for name in names if MEASURES[name].takes == "days"]
    if any(MEASURES[name].overnight for name in across):
        days = with_overnight(days, links, warnings)
    days = days.assign(days_a_year=links.days_a_year)
    days = days.assign(**{name: MEASURES[name].function for name in across})
    timed = [name for name in names if MEASURES[name].takes == "slots"]
    if timed:
        try:
            spot = spot_table(days[days.slots.notna()])
            spot = spot[spot.spot.notna()]
            found = spot.assign(clock=spot.seconds[spot.jump].map(to_clock)).groupby("day")
            days = days.assign(**{n: days.day.map(MEASURES[n].function(found)) for n in timed})
        except NotEstimable as reason:
            warnings.add(days.ticker[0], f"no {', '.join(timed)}: {reason}")
            days = days.assign(**dict.fromkeys(timed, np.nan))
    return days


def suited(names: Iterable[str], kind: str) -> list[str]:
    """Return the measures among `names` that this kind of data can give."""
    if kind in READY_MADE:
        given = set(READY_MADE[kind])
        return [name for name in names if given.issuperset(MEASURES[name].needs or [name])]
    return [name for name in names if kind in MEASURES[name].kinds]
