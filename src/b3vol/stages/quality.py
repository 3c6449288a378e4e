"""The data-quality table: what was dropped, and which days look wrong."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from b3vol.data.actions import Actions
from b3vol.data.hours import to_clock, trading_days
from b3vol.data.splits import describe_split, looks_like_split

ISSUES = (
    "missing_days",
    "closed_days",
    "odd_hours",
    "stale_prices",
    "suspected_splits",
    "price_flips",
)
_FLAG_COLUMNS = ["dataset", "ticker", "day", "issue", "detail"]
_HOURS_LEEWAY = 40 * 60
# Below this many trades, a quiet start or end says nothing about the hours.
_LIQUID = 500
_LARGEST_SHARE_OUTSIDE = 0.1
_STALE_SECONDS = 2 * 3600
# Across more trading days than this without data, a large move is no sign of a split.
_LONGEST_SPLIT_GAP = 5


def read_counts(paths: Sequence[Path]) -> pd.DataFrame:
    """Read the files at `<dataset>/ingested/<batch>/1.counts.parquet`."""
    counts = pd.concat([pd.read_parquet(p).assign(dataset=p.parents[2].name) for p in paths])
    return counts.groupby(["dataset", "file", "ticker", "day", "fate"], as_index=False).rows.sum()


def read_summaries(paths: Sequence[Path]) -> pd.DataFrame:
    """Read the files at `<dataset>/ingested/<batch>/1.days.parquet`."""
    frames = [
        pd.read_parquet(path).assign(dataset=path.parents[2].name, batch=path.parent.name)
        for path in paths
    ]
    return pd.concat(frames).sort_values(["dataset", "ticker", "day"], ignore_index=True)


def flag_days(
    days: pd.DataFrame,
    counts: pd.DataFrame,
    calendars: Mapping[str, str | None],
    actions: Mapping[str, Actions],
) -> pd.DataFrame:
    """Return a row for each issue of each day. `calendars` and `actions` are by dataset."""
    outside = counts[counts.fate.isin(["before_open", "after_close"])]
    key = ["dataset", "ticker", "day"]
    days = days.join(outside.groupby(key).rows.sum().rename("outside"), on=key)
    flags = []
    for dataset, rows in days.groupby("dataset"):
        first, last = date.fromisoformat(rows.day.min()), date.fromisoformat(rows.day.max())
        calendar = calendars[dataset]
        sessions = pd.Index(map(str, trading_days(first, last, calendar or "weekdays")), dtype=str)
        # A study of a few days reads only their batches; the other batches are not missing.
        prefixes = tuple("" if batch == "all" else batch for batch in rows.batch.unique())
        read = sessions.str.startswith(prefixes)
        for ticker, group in rows.groupby("ticker"):
            found = [
                *_calendar_flags(group, sessions, read, calendar),
                *_price_flags(group, sessions, actions[dataset]),
            ]
            flags += [(dataset, ticker, *flag) for flag in sorted(found)]
    return pd.DataFrame(flags, columns=_FLAG_COLUMNS, dtype=str)


def quality_table(days: pd.DataFrame, counts: pd.DataFrame, flags: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each dataset and ticker. A blank ticker counts the rows not asked for."""
    key = ["dataset", "ticker"]
    fates = counts.pivot_table(
        index=key, columns="fate", values="rows", aggfunc="sum", fill_value=0
    )
    table = pd.DataFrame({"rows_read": fates.sum(axis=1), "rows_kept": fates.get("kept", 0)})
    spans = days.groupby(key).day.agg(days="size", first_day="min", last_day="max")
    issues = {issue: flags[flags.issue == issue].groupby(key).size() for issue in ISSUES}
    table = table.join(spans).assign(**issues)
    table = table.join(fates.drop(columns="kept", errors="ignore").add_prefix("dropped_"))
    whole = ["days", *ISSUES]
    table[whole] = table[whole].fillna(0).astype(int)
    return table.reset_index()


def with_skipped(table: pd.DataFrame, skipped: Sequence[Mapping[str, str]]) -> pd.DataFrame:
    """Add a column to the quality table that says what was left out, if anything was."""
    if not skipped:
        return table
    key = ["dataset", "ticker"]
    causes = pd.DataFrame(skipped).groupby(key).cause.agg(" | ".join).rename("skipped")
    counted = dict.fromkeys(table.select_dtypes("number"), 0)
    joined = table.merge(causes.reset_index(), how="outer", on=key).fillna(counted)
    return joined.astype(dict.fromkeys(counted, int))


def _calendar_flags(
    days: pd.DataFrame, sessions: pd.Index, read: np.ndarray, calendar: str | None
) -> Iterator[tuple[str, str, str]]:
    expected = sessions[read & (sessions >= days.day.min()) & (sessions <= days.day.max())]
    for day in expected.difference(days.day):
        yield day, "missing_days", f"no rows on a {'trading day' if calendar else 'weekday'}"
    if calendar:
        for day in days.day[~days.day.isin(sessions)]:
            yield day, "closed_days", "rows on a day that the calendar has as closed"
    for row in days[days.kind != "daily"].itertuples():
        short = max(row.first - row.open, row.close - row.last) > _HOURS_LEEWAY
        hours = f"{to_clock(row.open)}-{to_clock(row.close)}"
        if row.outside > _LARGEST_SHARE_OUTSIDE * (row.rows + row.outside):
            yield row.day, "odd_hours", f"{row.outside:.0f} rows lie outside {hours}"
        elif short and (row.kind == "bars" or row.rows >= _LIQUID):
            seen = f"{to_clock(row.first)}-{to_clock(row.last)}"
            yield row.day, "odd_hours", f"rows run {seen}, not {hours}"


def _price_flags(
    days: pd.DataFrame, sessions: pd.Index, actions: Actions
) -> Iterator[tuple[str, str, str]]:
    gaps = np.log(days.first_price / days.last_price.shift())
    ticker, dates = days.ticker.iloc[0], list(map(date.fromisoformat, days.day))
    adjusted = gaps.to_numpy() + actions.corrections(ticker, dates, days.last_price)
    adjacent = np.diff(sessions.searchsorted(days.day), prepend=0) <= _LONGEST_SPLIT_GAP
    for i in np.flatnonzero(looks_like_split(adjusted) & adjacent):
        if not actions.confirms(ticker, dates[i - 1], dates[i]):
            yield days.day.iloc[i], "suspected_splits", describe_split(adjusted[i])
    for row in days[days.flips != ""].itertuples():
        yield row.day, "price_flips", row.flips
    for day in days.day[(days.kind == "daily") & (gaps == 0)]:
        yield day, "stale_prices", "the close equals the previous one"
    for row in days[days.longest_still >= _STALE_SECONDS].itertuples():
        yield row.day, "stale_prices", f"one price for {row.longest_still / 60:.0f} minutes"
