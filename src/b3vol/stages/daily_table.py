"""The table of daily measures: those of each day alone, and then those that need its neighbours."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

import numpy as np
import pandas as pd
import pyarrow as pa

from b3vol.common.arrays import Mask
from b3vol.common.warning_log import WarningLog
from b3vol.data.daily_rows import ADJUSTMENTS, DailyRows
from b3vol.data.days import INTRADAY, READY_MADE, Day
from b3vol.data.hours import short_hours, to_clock
from b3vol.errors import NotEstimable
from b3vol.estimators.catalog import MEASURES
from b3vol.stages.day_prices import daily_prices, day_prices, day_returns, finest_step
from b3vol.stages.intraday import slot_returns, spot_table
from b3vol.stages.measures import BAD_RANGE, measure_day, thinness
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

    | Further column | Holds |
    |---|---|
    | `ticker`, `day`, `kind`, `rows`, `adjusted_for` | What the day is |
    | `open`, `close` | Its first price, and the closing auction's if there is one |
    | `auction` | The log return to that close from the session's last price |
    | `unseen`, `partial` | The seconds from its last price to the close; if it misses an end |
    | `slots` | Its returns by time of day, if a measure needs them |

    Only the measures `shown` (by default, all) warn if they are missing.
    """
    days = iter(days)
    first = next(days, None)
    if first is None:
        return pd.DataFrame(columns=["ticker", "day", "rows"])
    if first.kind not in INTRADAY:
        return daily_frame(DailyRows.of(chain([first], days)), names, warnings, shown)
    own = _single_day_measures(names)
    needs_slots = any(MEASURES[name].takes == "slots" for name in names)
    rows = []
    for day in chain([first], days):
        where, step, prices = f"{day.ticker} {day.day}", finest_step(day, minutes), day_prices(day)
        found = measure_day(own, day_returns(day, step), day, too_thin=thinness(day, step))
        if step > minutes * 60 and minutes != USUAL_MINUTES:
            warnings.add(where, f"the returns are of {step / 60:g} minutes, like the bars")
        missing = {name: why for name, (_, why) in found.items() if name in (shown or own)}
        warnings.add_missing(where, missing)
        row = {
            "ticker": day.ticker,
            "day": str(day.day),
            "kind": day.kind,
            "rows": len(day),
            "adjusted_for": day.adjusted_for,
            "open": prices.open,
            "close": day.closing_price,
            "auction": math.log(day.closing_price / prices.close),
            "unseen": day.close - day["seconds"][-1] - finest_step(day, 0),
            "partial": bool(short_hours(day.kind, len(day), day.span, (day.open, day.close))),
            "slots": slot_returns(day, step) if needs_slots else None,
        }
        rows.append(row | {name: value for name, (value, _) in found.items()})
    return pd.DataFrame(rows)


def daily_frame(
    rows: DailyRows, names: Sequence[str], warnings: WarningLog, shown: Sequence[str] | None = None
) -> pd.DataFrame:
    """The same table for daily data, from whole columns. Ready-made days have no prices."""
    table = {
        "ticker": pd.array(rows.tickers, dtype="str").take(rows.codes),
        "day": pd.array(pa.array(rows.dates).cast(pa.string()), dtype="str"),
        "kind": pd.array([rows.kind], dtype="str").repeat(len(rows)),
        "rows": 1,
        "adjusted_for": pd.array(ADJUSTMENTS, dtype="str").take(rows.adjustments),
        "unseen": 0.0,
        "partial": False,
    }
    if rows.kind in READY_MADE:
        given = rows.columns
        rest = (
            given["close_to_close"] - given.get("overnight", np.nan) - given.get("return", np.nan)
        )
        ends = {"open": np.nan, "close": np.nan, "auction": np.nan_to_num(rest)}
        return pd.DataFrame(table | given | ends)
    prices = daily_prices(*(rows.columns[name] for name in ("open", "high", "low", "close")))
    found = {name: MEASURES[name].function(*prices) for name in _single_day_measures(names)}
    missing = {name: np.isnan(values) for name, values in found.items() if name in (shown or found)}
    _warn_of_missing(rows, missing, warnings)
    return pd.DataFrame(table | {"open": prices[0], "close": prices[3], "auction": 0.0} | found)


def _warn_of_missing(rows: DailyRows, missing: Mapping[str, Mask], warnings: WarningLog) -> None:
    """Give one kind of warning for each set of measures that some days lack."""
    sets = sum((marked << bit for bit, marked in enumerate(missing.values())), np.zeros(1, int))
    for lacking in filter(None, pd.unique(sets)):
        days = np.flatnonzero(sets == lacking)
        names = ", ".join(name for name, marked in missing.items() if marked[days[0]])
        subjects = (f"{rows.tickers[rows.codes[day]]} {rows.dates[day]}" for day in days)
        warnings.add_many(subjects, len(days), f"no {names}: {BAD_RANGE}")


def _single_day_measures(names: Sequence[str]) -> list[str]:
    needed = dict.fromkeys(part for name in names for part in (name, *MEASURES[name].needs))
    return [name for name in needed if MEASURES[name].takes not in ("days", "slots")]


def with_neighbours(
    days: pd.DataFrame, names: Sequence[str], links: Links, warnings: WarningLog
) -> pd.DataFrame:
    """Add the measures among `names` that look beyond one day, to rows sorted by ticker and day."""
    days = days.reset_index(drop=True)
    across = [name for name in names if MEASURES[name].takes == "days"]
    if any(MEASURES[name].overnight for name in across):
        days = with_overnight(days, links, warnings)
    days = days.assign(days_a_year=links.days_a_year)
    days = days.assign(**{name: MEASURES[name].function for name in across})
    if timed := [name for name in names if MEASURES[name].takes == "slots"]:
        series = days.groupby("ticker", sort=False)
        days = pd.concat(_with_jumps(own, timed, warnings) for _, own in series)
    return days


def _with_jumps(days: pd.DataFrame, names: Sequence[str], warnings: WarningLog) -> pd.DataFrame:
    try:
        spot = spot_table(days[days.slots.notna()])
    except NotEstimable as reason:
        warnings.add(days.ticker.iloc[0], f"no {', '.join(names)}: {reason}")
        return days.assign(**dict.fromkeys(names, np.nan))
    spot = spot[spot.spot.notna()]
    found = spot.assign(clock=spot.seconds[spot.jump].map(to_clock)).groupby("day")
    return days.assign(**{name: days.day.map(MEASURES[name].function(found)) for name in names})


def suited(names: Iterable[str], kind: str) -> list[str]:
    """Return the measures among `names` that this kind of data can give."""
    if kind in READY_MADE:
        given = set(READY_MADE[kind])
        return [name for name in names if given.issuperset(MEASURES[name].needs or [name])]
    return [name for name in names if kind in MEASURES[name].kinds]
