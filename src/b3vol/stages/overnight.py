"""The returns that join one day to the next, where they can be trusted."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from b3vol.common.arrays import Floats, Ints, Mask
from b3vol.common.warning_log import WarningLog
from b3vol.data.actions import Actions
from b3vol.data.days import READY_MADE
from b3vol.data.futures import contract_of, is_continuous, may_roll
from b3vol.data.gaps import overnight_gaps
from b3vol.data.hours import B3_CALENDAR, trading_days
from b3vol.data.splits import SMALLEST_SPLIT, describe_split, is_split, looks_like_split
from b3vol.data.tickers import canonical
from b3vol.forecasting.notes import LONGEST_ORDINARY_SPAN

_LEFT_OUT = (
    ", so that move is left out. List the split in `actions`, or a split ratio of 1 if the move is "
    "real; if the prices are adjusted already, set `adjusted_for`"
)
_ADJUSTED = "; as the prices are adjusted, the move counts. If it is a split, list it in `actions`"
_NO_SPLIT = (
    "; as the evidence is against a split, the move counts. If it is one, list it in `actions`"
)
_GAP = (
    "follows a gap of {} in the trading days, so it has no overnight return. If the market was "
    "closed, set `calendar`"
)
_DEVIATION_IF_UNKNOWN, _FEWEST_RETURNS = 0.02, 10


@dataclass
class Links:
    """The calendar and the corporate actions, which link each day to the next."""

    calendar: str | None = B3_CALENDAR
    actions: Actions = field(default_factory=Actions)
    _years: range = range(0)
    _sessions: np.ndarray = field(default_factory=lambda: np.array([], "datetime64[D]"))

    @property
    def days_a_year(self) -> int:
        return 365 if self.calendar == "24/7" else 252

    def sessions(self, first: date, last: date) -> np.ndarray:
        """Return trading days that reach past both dates. They are slow to find, so are kept."""
        if first.year not in self._years or last.year not in self._years:
            years = [first.year, last.year, *self._years]
            self._years = range(min(years), max(years) + 1)
            ends = date(min(years), 1, 1) - timedelta(20), date(max(years), 12, 31) + timedelta(20)
            days = trading_days(*ends, self.calendar or "weekdays")
            self._sessions = np.array(days, "datetime64[D]")
        return self._sessions

    def trading_days_after(self, day: str, until: str) -> int:
        """Count the trading days after `day`, up to and including `until`."""
        ends = np.array([day, max(day, until)], "datetime64[D]")
        first, last = self.sessions(*ends.tolist()).searchsorted(ends, "right")
        return int(last - first)


def with_overnight(days: pd.DataFrame, links: Links, warnings: WarningLog) -> pd.DataFrame:
    """Add the returns between days to the rows of `day_rows`, sorted by ticker and day.

    | Column | Holds |
    |---|---|
    | `overnight`, `close_to_close` | The log returns since the trading day before, if trusted |
    | `held_return` | What a holder made since the last close, however many days ago |
    | `daily_return` | The same, as one day's return for the models |
    | `span` | The trading days since the last close |
    | `left_out` | A night's move that was taken for a split or a change of contract, or 0 |
    | `large_move` | A night's move as large as a split, if the prices may be unadjusted, or 0 |
    """
    dates, is_first = dates_of(days), first_rows(days)
    sessions = links.sessions(dates.min().item(), dates.max().item())
    spans = sessions.searchsorted(dates) - sessions.searchsorted(np.roll(dates, 1), "right") + 1
    spans[is_first] = 1
    if days.kind.iloc[0] in READY_MADE:
        returns = dict.fromkeys(["held_return", "daily_return"], days.close_to_close)
        return days.assign(**returns, span=spans, left_out=0.0, large_move=0.0)
    opens, closes = np.log(days.open.to_numpy(float)), np.log(days.close.to_numpy(float))
    before = np.where(is_first, np.nan, np.roll(closes, 1))
    corrections, sizes, deviations, large_moves = np.zeros((4, len(days)))
    nights = _Nights(corrections, sizes, deviations, np.zeros(len(days), bool), large_moves)
    # Most series have nothing to judge: no gap, no large move, no action and no roll.
    is_odd = (spans > 1) | looks_like_split(np.where(np.isnan(opens), closes, opens) - before)
    contracts = days.get("contract", days.ticker)
    is_odd |= ~is_first & np.asarray(contracts != contracts.shift())
    starts = np.flatnonzero(is_first)
    has_odd, tickers = np.logical_or.reduceat(is_odd, starts), days.ticker.iloc[starts].tolist()
    edges = pairwise([*starts.tolist(), len(days)])
    needed = days.filter(["ticker", "contract", "day", "open", "close", "adjusted_for"])
    for ticker, odd, (start, end) in zip(tickers, has_odd, edges, strict=True):
        if odd or is_continuous(ticker) or canonical(ticker) in links.actions.by_ticker:
            found = _judged(ticker, needed[start:end], spans[start:end], links, warnings)
            for whole_column, part in zip(nights, found, strict=True):
                whole_column[start:end] = part
    base = before - nights.corrections
    overnight, whole = opens - base, closes - base
    held = np.where(nights.is_left_out, whole - overnight, whole)
    trusted = ~nights.is_left_out & (spans == 1)
    return days.assign(
        overnight=np.where(trusted, overnight, np.nan),
        close_to_close=np.where(trusted, whole, np.nan),
        held_return=held,
        daily_return=_as_one_day(held, np.where(nights.is_left_out, 1, spans), nights.deviations),
        span=spans,
        left_out=np.where(nights.is_left_out, nights.sizes, 0),
        large_move=nights.large_moves,
    )


def dates_of(days: pd.DataFrame) -> np.ndarray:
    return pa.array(days.day, pa.large_string()).cast(pa.date32()).to_numpy(zero_copy_only=False)


def first_rows(days: pd.DataFrame) -> Mask:
    """Mark each ticker's first row, among rows sorted by ticker."""
    return np.asarray(days.ticker != days.ticker.shift())


class _Nights(NamedTuple):
    """The overnight move into each day.

    `corrections` undo its splits and dividends, and `sizes` are the log returns that remain.
    `deviations` are those of the recent daily returns. `with_overnight` describes the rest.
    """

    corrections: Floats
    sizes: Floats
    deviations: Floats
    is_left_out: Mask
    large_moves: Floats


def _judged(
    series: str, days: pd.DataFrame, spans: Ints, links: Links, warnings: WarningLog
) -> _Nights:
    dates, closes = dates_of(days), days.close.to_numpy(float)
    prices, states = (days.open.to_numpy(float), closes), days.adjusted_for.unique()
    gaps = overnight_gaps(series, dates.tolist(), prices, states, links.actions, warnings)
    rolls = _rolls(days, dates, links.sessions(dates[0].item(), dates[-1].item()))
    large = gaps.large & ~rolls
    returns = np.diff(np.log(closes), prepend=np.nan) + gaps.corrections
    deviations = _recent_deviations(np.where(rolls, np.nan, returns) / np.sqrt(spans))
    left_out = rolls.copy()
    for i in np.flatnonzero(rolls | large | (spans > 1)):
        where = f"{series} {dates[i]}"
        if rolls[i]:
            warnings.add(where, "the series may change contract, so it has no overnight return")
        elif large[i]:
            after_halt = spans[i] > LONGEST_ORDINARY_SPAN
            judged = is_split(gaps.sizes[i], returns[i], deviations[i], after_halt)
            left_out[i] = judged and not gaps.are_adjusted
            outcome = _ADJUSTED if gaps.are_adjusted else _LEFT_OUT if judged else _NO_SPLIT
            warnings.add(where, describe_split(gaps.sizes[i]) + outcome, kind=outcome)
        else:
            warnings.add(where, _GAP.format(spans[i] - 1))
    large_moves = np.where(large & (not gaps.are_adjusted), gaps.sizes, 0)
    return _Nights(gaps.corrections, gaps.sizes, deviations, left_out, large_moves)


def _rolls(days: pd.DataFrame, dates: np.ndarray, sessions: np.ndarray) -> Mask:
    """Mark the days whose first price may be of another contract than the last close."""
    contracts = days.get("contract", days.ticker).to_numpy()
    rolls = np.append(False, contracts[1:] != contracts[:-1])
    if is_continuous(contracts[0]):
        places = sessions.searchsorted(dates)
        around = sessions[places[1:] - 2], dates[:-1], dates[1:], sessions[places[1:] + 1]
        steps = zip(*(column.tolist() for column in around), strict=True)
        rolls[1:] |= np.array([may_roll(contracts[0], *step) for step in steps], bool)
    return rolls


def _recent_deviations(returns: Floats) -> Floats:
    """The standard deviation of the returns before each day, weighted as in RiskMetrics."""
    if len(returns) <= _FEWEST_RETURNS:
        return np.full(len(returns), _DEVIATION_IF_UNKNOWN)
    # The limit keeps a split of 1,000 to 1 from counting for months.
    squares = pd.Series(np.minimum(returns**2, np.log(SMALLEST_SPLIT) ** 2))
    means = squares.ewm(alpha=0.06, min_periods=_FEWEST_RETURNS, ignore_na=True).mean()
    return np.nan_to_num(
        np.append(np.nan, np.sqrt(means.to_numpy()[:-1])), nan=_DEVIATION_IF_UNKNOWN
    )


def _as_one_day(returns: Floats, spans: Ints, deviations: Floats) -> Floats:
    """Scale a return over several days to one day, unless the extra days cannot explain it.

    They explain up to three standard deviations each. What is left is a jump, and counts whole.
    """
    squares = np.maximum(returns**2 / spans, returns**2 - (spans - 1) * (3 * deviations) ** 2)
    return np.where(spans == 1, returns, np.sign(returns) * np.sqrt(squares))


def chained(days: pd.DataFrame, warnings: WarningLog) -> pd.DataFrame:
    """Join each future's contracts into one series named by their root, and add `contract`.

    Each day takes the contract with the most `rows`, and never goes back to an earlier one.
    The days must be sorted by ticker and day, and stay so.
    """
    futures: dict[str, dict[str, int]] = {}
    for ticker in days.ticker.unique():
        if contract := contract_of(ticker):
            root, expiry = contract
            futures.setdefault(root, {})[ticker] = expiry
    days = days.assign(contract=days.ticker)
    for root, expiries in futures.items():
        if len(expiries) < 2 or root in set(days.ticker):
            continue
        own = days.assign(expiry=days.ticker.map(expiries)).dropna(subset="expiry")
        ranked = own.sort_values(["day", "rows", "expiry"], ascending=[True, False, True])
        front = ranked.groupby("day").expiry.first().cummax()
        kept = ranked[ranked.expiry >= ranked.day.map(front)].drop_duplicates("day")
        warnings.add(root, f"joins {len(expiries)} contracts, by the busiest of each day")
        kept = kept.drop(columns="expiry").assign(ticker=root)
        days = pd.concat([days.drop(own.index), kept])
    return days.sort_values(["ticker", "day"], ignore_index=True) if futures else days
