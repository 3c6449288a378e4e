"""The table of daily measures: those of each day alone, and then those that need its neighbours."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from b3vol.common.warning_log import WarningLog
from b3vol.data.days import Day
from b3vol.data.hours import to_clock
from b3vol.errors import NotEstimable
from b3vol.estimators.catalog import MEASURES
from b3vol.stages.day_prices import day_prices, day_returns, finest_step
from b3vol.stages.intraday import slot_returns, spot_table
from b3vol.stages.measures import MANY_ZEROS, measure_day, thinness, zero_share
from b3vol.stages.overnight import Links, with_overnight

USUAL_MINUTES = 5


def day_rows(
    days: Iterable[Day],
    minutes: float,
    names: Sequence[str],
    warnings: WarningLog,
    shown: Sequence[str] | None = None,
) -> pd.DataFrame:
    """Return a row a day, with the single-day measures that `names` are or need.

    It also has the `open`, `close`, count of `rows`, any `slots` that are needed, and `unseen`, the
    seconds from the last price to the close. Only measures `shown` (default: all) warn if missing.
    """
    needed = dict.fromkeys(part for name in names for part in (name, *MEASURES[name].needs))
    own = [name for name in needed if MEASURES[name].takes not in ("days", "slots")]
    shown = shown or own
    needs_slots = any(MEASURES[name].takes == "slots" for name in names)
    rows = []
    for day in days:
        where, prices = f"{day.ticker} {day.day}", day_prices(day)
        unseen, slots = 0.0, None
        if day.kind == "daily":
            found = measure_day(own, None, day, too_thin="needs trades or bars")
        else:
            step = finest_step(day, minutes)
            returns = day_returns(day, step)
            found = measure_day(own, returns, day, too_thin=thinness(day, step))
            unseen = day.close - day["seconds"][-1] - finest_step(day, 0)
            slots = slot_returns(day, step) if needs_slots else None
            zeros = zero_share(returns)
            if zeros >= MANY_ZEROS and "rowcov" in shown and not np.isnan(found["rowcov"][0]):
                warnings.add(where, f"{zeros:.0%} of the returns are zero, which pulls rowcov down")
            if step > minutes * 60 and minutes != USUAL_MINUTES:
                warnings.add(where, f"the returns are of {step / 60:g} minutes, like the bars")
        warnings.add_missing(where, {n: why for n, (_, why) in found.items() if n in shown})
        row = [day.ticker, str(day.day), len(day), prices.open, prices.close, unseen]
        rows.append([*row, *(value for value, _ in found.values()), slots])
    columns = ["ticker", "day", "rows", "open", "close", "unseen", *own, "slots"]
    return pd.DataFrame(rows, columns=columns)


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
    return [name for name in names if kind in MEASURES[name].kinds]
