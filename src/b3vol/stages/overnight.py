"""The returns that join one day to the next, where they can be trusted."""

from dataclasses import dataclass, field
from datetime import date, timedelta

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats, Ints, Mask
from b3vol.common.warning_log import WarningLog
from b3vol.data.actions import Actions
from b3vol.data.days import READY_MADE
from b3vol.data.futures import contract_of, is_continuous, may_roll
from b3vol.data.gaps import overnight_gaps
from b3vol.data.hours import B3_CALENDAR, trading_days
from b3vol.data.splits import SMALLEST_SPLIT, describe_split, is_split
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
    """Add the returns between days to one series' days, as `day_ends` describes them.

    | Column | Holds |
    |---|---|
    | `overnight`, `close_to_close` | The log returns since the trading day before, if trusted |
    | `held_return` | What a holder made since the last close, however many days ago |
    | `daily_return` | The same, as one day's return for the models |
    | `span` | The trading days since the last close |
    | `left_out` | A night's move that was taken for a split or a change of contract, or 0 |
    | `large_move` | A night's move as large as a split, if the prices may be unadjusted, or 0 |
    """
    series, dates = days.ticker.iloc[0], days.day.to_numpy("datetime64[D]")
    sessions = links.sessions(dates[0].item(), dates[-1].item())
    places = sessions.searchsorted(dates)
    spans = np.append(1, places[1:] - sessions.searchsorted(dates[:-1], "right") + 1)
    if days.kind.iloc[0] in READY_MADE:
        returns = dict.fromkeys(["held_return", "daily_return"], days.close_to_close)
        return days.assign(**returns, span=spans, left_out=0.0, large_move=0.0)
    prices = days.open.to_numpy(float), days.close.to_numpy(float)
    gaps = overnight_gaps(
        series, dates.tolist(), prices, days.adjusted_for, links.actions, warnings
    )
    base = np.log(days.close.shift()) - gaps.corrections
    overnight, whole = np.log(days.open) - base, np.log(days.close) - base
    rolls = _rolls(days, dates, sessions)
    large = gaps.large & ~rolls
    deviations = _recent_deviations(whole.mask(rolls) / np.sqrt(spans))
    left_out = rolls.copy()
    for i in np.flatnonzero(rolls | large | (spans > 1)):
        where = f"{series} {dates[i]}"
        if rolls[i]:
            warnings.add(where, "the series may change contract, so it has no overnight return")
        elif large[i]:
            judged = is_split(gaps.sizes[i], deviations[i], spans[i] > LONGEST_ORDINARY_SPAN)
            left_out[i] = judged and not gaps.are_adjusted
            outcome = _ADJUSTED if gaps.are_adjusted else _LEFT_OUT if judged else _NO_SPLIT
            warnings.add(where, describe_split(gaps.sizes[i]) + outcome, kind=outcome)
        else:
            warnings.add(where, _GAP.format(spans[i] - 1))
    held = whole.mask(left_out, whole - overnight)
    trusted = ~left_out & (spans == 1)
    return days.assign(
        overnight=overnight.where(trusted),
        close_to_close=whole.where(trusted),
        held_return=held,
        daily_return=_as_one_day(held, np.where(left_out, 1, spans), deviations),
        span=spans,
        left_out=np.where(left_out, gaps.sizes, 0),
        large_move=np.where(large & (not gaps.are_adjusted), gaps.sizes, 0),
    )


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


def _recent_deviations(returns: pd.Series) -> Floats:
    """The standard deviation of the returns before each day, weighted as in RiskMetrics."""
    # The limit keeps a split of 1,000 to 1 from counting for months.
    squares = np.minimum(returns**2, np.log(SMALLEST_SPLIT) ** 2)
    means = squares.ewm(alpha=0.06, min_periods=_FEWEST_RETURNS, ignore_na=True).mean()
    return np.sqrt(means.shift()).fillna(_DEVIATION_IF_UNKNOWN).to_numpy()


def _as_one_day(returns: pd.Series, spans: Ints, deviations: Floats) -> pd.Series:
    """Scale a return over several days to one day, unless the extra days cannot explain it.

    They explain up to three standard deviations each. What is left is a jump, and counts whole.
    """
    squares = np.maximum(returns**2 / spans, returns**2 - (spans - 1) * (3 * deviations) ** 2)
    return returns.where(spans == 1, np.sign(returns) * np.sqrt(squares))


def chained(days: pd.DataFrame, warnings: WarningLog) -> pd.DataFrame:
    """Join each future's contracts into one series named by their root, and add `contract`.

    Each day takes the contract with the most `rows`, and never goes back to an earlier one.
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
    return days.sort_values(["ticker", "day"], ignore_index=True)
