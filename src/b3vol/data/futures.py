"""The index and dollar futures: which contract a series is on, and when it changes."""

import re
from calendar import WEDNESDAY
from datetime import date, timedelta

from b3vol.data.tickers import canonical, has_futures_hours

_CONTRACT = re.compile(r"(WIN|IND|WDO|DOL)([FGHJKMNQUVXZ])(\d\d)")
_MONTHS = "FGHJKMNQUVXZ"


def contract_of(ticker: str) -> tuple[str, int] | None:
    """Return a contract's root, such as WIN, and its month of expiry counted from 2000."""
    match = _CONTRACT.fullmatch(canonical(ticker))
    return match and (match[1], 12 * int(match[3]) + _MONTHS.index(match[2]))


def root_of(ticker: str) -> str:
    """Name the series that a ticker belongs to. A future's contracts share their root."""
    contract = contract_of(ticker)
    return contract[0] if contract else canonical(ticker)


def is_continuous(ticker: str) -> bool:
    """Tell a platform's continuous series, such as WIN$N, from a contract or a share."""
    return not contract_of(ticker) and has_futures_hours(ticker)


def may_roll(ticker: str, earlier: date, before: date, day: date, after: date) -> bool:
    """Tell whether a platform's continuous series may change contract between `before` and `day`.

    The four are trading days in a row. Platforms change on the last day of trading or on the next.
    That day is the month's last for the dollar, and for the index the Wednesday nearest the 15th of
    an even month, or the trading day after it.
    """
    if not is_continuous(ticker):
        return False
    if canonical(ticker).startswith(("WDO", "DOL")):
        return before.month != after.month
    # The Wednesday nearest the 15th is the first on or after the 12th.
    twelfth = day.replace(day=12)
    expiry = twelfth + timedelta((WEDNESDAY - twelfth.weekday()) % 7)
    return day.month % 2 == 0 and earlier < expiry <= day
