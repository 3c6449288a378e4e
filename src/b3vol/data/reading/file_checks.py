"""Whether a file's values look like prices, a day apart or less, in plausible years."""

from collections import Counter, defaultdict

import numpy as np

from b3vol.common.arrays import Floats, Ints
from b3vol.data.days import INTRADAY, KIND_NAMES, MAIN_COLUMN, READY_MADE
from b3vol.data.hours import b3_today
from b3vol.data.reading.records import DAY, Reading, Records, to_date
from b3vol.data.tickers import is_derivative, is_simulated
from b3vol.errors import InputError

_AS_RETURNS = "If they are daily returns, set `kind: returns` and `unit` (--kind, --unit)"
_AS_VARIANCES = "If they are realized variances, set `kind: variances` and `unit` (--kind, --unit)"
_DAILY_OR_KIND = "Export daily ones, or set `kind: daily` if each row is of a single day"
_FEWEST_SPACED_ROWS, _LONGEST_CHANCE_RUN, _FEWEST_TO_JUDGE = 5, 12, 30
_FIRST_INTRADAY_YEAR, _FIRST_DAILY_YEAR = 1990, 1926
_LONGEST_GAP_YEARS, _MOST_YEARS_AHEAD = 15, 2


class FileChecks:
    """Collects a file's rows, then refuses it or warns in its account.

    A user who has set the `kind` has seen the file, and gets a warning for what may be a refusal.
    """

    def __init__(self, reading: Reading, kind_is_given: bool) -> None:
        self.kind, self.account, self.kind_is_given = reading.kind, reading.account, kind_is_given
        self._rows: Counter[str] = Counter()
        self._negative: Counter[str] = Counter()
        self._days: dict[str, list[Ints]] = defaultdict(list)
        self._values: dict[str, list[Floats]] = defaultdict(list)

    def add(self, ticker: str, records: Records) -> None:
        values, days = records[MAIN_COLUMN[self.kind]], records["stamp"] // DAY
        self._rows[ticker] += int(np.count_nonzero(np.abs(values) > 0))
        self._negative[ticker] += int(np.count_nonzero(values < 0))
        if self.kind in INTRADAY:
            self._days[ticker].append(days[np.append(True, days[1:] != days[:-1])])
        else:
            known = np.isfinite(values)
            self._days[ticker].append(days[known])
            self._values[ticker].append(values[known])

    def conclude(self) -> None:
        if not self._days:
            return
        every_day = np.sort(np.concatenate([d for days in self._days.values() for d in days]))
        every_day = every_day[np.diff(every_day, prepend=every_day[:1] - 1) > 0]
        if len(every_day) and not all(map(is_simulated, self._days)):
            self._check_years(every_day)
        is_spaced = self.kind not in INTRADAY and self._check_spacing(every_day)
        for ticker, rows in self._rows.items():
            # Options and spreads may well be negative, or double in a day.
            holds_prices = self.kind not in READY_MADE and not is_derivative(ticker)
            if holds_prices and self._negative[ticker] >= max(3, rows / 5):
                raise InputError(
                    f"{self.account.file}: {self._negative[ticker]:,} of {ticker}'s {rows:,} "
                    f"values are negative, so they look like returns, not prices. {_AS_RETURNS}"
                )
            if self.kind not in INTRADAY and rows > _LONGEST_CHANCE_RUN:
                days, order = np.unique(np.concatenate(self._days[ticker]), return_index=True)
                if not is_spaced:
                    self._check_stretches(ticker, days)
                if holds_prices:
                    self._check_wandering(ticker, np.concatenate(self._values[ticker])[order])

    def _object(self, topic: str, text: str) -> None:
        if not self.kind_is_given:
            raise InputError(f"{self.account.file}: {text}")
        self.account.warn(topic, text)

    def _check_years(self, days: Ints) -> None:
        first, last = to_date(days[0]), to_date(days[-1])
        gaps = np.flatnonzero(np.diff(days) > 365 * _LONGEST_GAP_YEARS)
        if last.year > b3_today().year + _MOST_YEARS_AHEAD:
            cause = f"it runs to {last}, far in the future"
        elif first.year < (_FIRST_INTRADAY_YEAR if self.kind in INTRADAY else _FIRST_DAILY_YEAR):
            cause = f"it has {KIND_NAMES[self.kind]}s from {first}"
        elif len(gaps):
            cause = f"it leaps from {to_date(days[gaps[0]])} to {to_date(days[gaps[0] + 1])}"
        else:
            return
        self.account.warn("years", f"has implausible years: {cause}. Check how it writes its dates")

    def _check_spacing(self, days: Ints) -> bool:
        """Object to a file whose dates are a week or more apart, and tell whether they are."""
        if len(days) >= _FEWEST_SPACED_ROWS:
            for name, steps in _regular_steps(days).items():
                if steps.mean() >= 0.8:
                    advice = "Export daily ones" if self.kind_is_given else _DAILY_OR_KIND
                    self._object("spacing", f"its rows are {name}, not daily. {advice}")
                    return True
        return False

    def _check_stretches(self, ticker: str, days: Ints) -> None:
        """Warn of a series that is weekly or monthly in a part of a daily file."""
        for name, steps in _regular_steps(days).items():
            edges = np.flatnonzero(np.diff(steps, prepend=False, append=False))
            for start, end in zip(edges[::2], edges[1::2], strict=True):
                if end - start >= _LONGEST_CHANCE_RUN:
                    span = f"from {to_date(days[start])} to {to_date(days[end])}"
                    self.account.warn("spacing", f"{ticker}'s rows are {name}, not daily, {span}")
                    return

    def _check_wandering(self, ticker: str, values: Floats) -> None:
        """Object to values that keep coming back to one level, as prices do not."""
        logs = np.log(values[values > 0])
        # A cheap share bounces too, but between a few prices.
        if len(logs) < _FEWEST_TO_JUDGE or len(np.unique(logs)) < _FEWEST_TO_JUDGE / 2:
            return
        changes = np.diff(logs)
        near_one = abs(np.median(logs)) < 0.01
        if near_one and changes.var() > 1.3 * logs.var():
            text = f"{ticker}'s values scatter about 1, like gross returns and unlike prices"
            self._object("values", f"{text}. Subtract 1 from them. {_AS_RETURNS}")
        elif (
            np.median(abs(changes)) > 0.1 and changes[1:] @ changes[:-1] < -0.2 * changes @ changes
        ):
            text = f"{ticker}'s values swing to and fro by over 10% a day, unlike prices"
            self._object("values", f"{text}. {_AS_VARIANCES}; if they are prices, `kind: daily`")


def _regular_steps(days: Ints) -> dict[str, np.ndarray]:
    """Mark, for each frequency, the steps from one of its periods to the next."""
    # Day 0 was a Thursday.
    weeks = np.diff((days + 3) // 7)
    months = np.diff(days.astype("datetime64[D]").astype("datetime64[M]").astype(int))
    apart = np.diff(days)
    return {
        "weekly": (weeks == 1) & (apart > 3),
        "fortnightly": weeks == 2,
        "monthly": (months == 1) & (apart > 20),
        "quarterly": months == 3,
        "yearly": months == 12,
    }
