"""The table of daily measures: those of each day alone, and then those that need its neighbours."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from b3vol.common.warning_log import WarningLog
from b3vol.data.days import Day
from b3vol.data.hours import to_clock
from b3vol.errors import NotEstimable
from b3vol.estimators.catalog import MEASURES
from b3vol.stages.intraday import slot_returns, spot_table
from b3vol.stages.measures import (
    MANY_ZEROS,
    day_prices,
    day_returns,
    finest_step,
    measure_day,
    thinness,
    zero_share,
)
from b3vol.stages.overnight import Links, with_overnight

USUAL_MINUTES = 5


def day_rows(
    days: Iterable[Day],
    minutes: float,
    names: Sequence[str],
    remarks: WarningLog,
    shown: Sequence[str] | None = None,
) -> pd.DataFrame:
    """The measures of each day alone that `names` are or need, with its prices and its `rows`.

    `unseen` is the seconds between its last price and the close. Only measures that are `shown`,
    by default all, get a remark where they are missing.
    """
    needed = dict.fromkeys(part for name in names for part in (name, *MEASURES[name].needs))
    own = [name for name in needed if MEASURES[name].takes not in ("days", "slots")]
    slots = any(MEASURES[name].takes == "slots" for name in names)
    rows = [_row(day, minutes, own, shown or own, slots, remarks) for day in days]
    columns = ["ticker", "day", "rows", "open", "close", "unseen", *own, *["slots"] * slots]
    return pd.DataFrame(rows, columns=columns)


def _row(
    day: Day, minutes: float, own: list[str], shown: Sequence[str], slots: bool, remarks: WarningLog
) -> list[Any]:
    where, (opening, _, _, close) = f"{day.ticker} {day.day}", day_prices(day)
    if day.kind == "daily":
        found, unseen, more = (
            measure_day(own, None, day, too_thin="needs trades or bars"),
            0.0,
            [None] * slots,
        )
    else:
        step = finest_step(day, minutes)
        returns = day_returns(day, step)
        found = measure_day(own, returns, day, too_thin=thinness(day, step))
        unseen = day.close - day["seconds"][-1] - finest_step(day, 0)
        more = [slot_returns(day, step)] if slots else []  # type: ignore[list-item]
        if (
            (zeros := zero_share(returns)) >= MANY_ZEROS
            and "rowcov" in shown
            and not found["rowcov"][1]
        ):
            remarks.add(where, f"{zeros:.0%} of the returns are zero, which pulls rowcov down")
        if step > minutes * 60 and minutes != USUAL_MINUTES:
            remarks.add(where, f"the returns are of {step / 60:g} minutes, like the bars")
    remarks.add_missing(where, {name: why for name, (_, why) in found.items() if name in shown})
    values = (value for value, _ in found.values())
    return [day.ticker, str(day.day), len(day), opening, close, unseen, *values, *more]


def with_neighbours(
    days: pd.DataFrame, names: Sequence[str], links: Links, remarks: WarningLog
) -> pd.DataFrame:
    """One series' rows, with the measures among `names` that look beyond a single day."""
    days = days.reset_index(drop=True)
    across = [name for name in names if MEASURES[name].takes == "days"]
    if any(MEASURES[name].overnight for name in across):
        days = with_overnight(days, links, remarks)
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
            remarks.add(days.ticker[0], f"no {', '.join(timed)}: {reason}")
            days = days.assign(**dict.fromkeys(timed, np.nan))
    return days


def suited(names: Iterable[str], kind: str) -> list[str]:
    """Those that this kind of data can give."""
    return [name for name in names if kind in MEASURES[name].kinds]
