"""One ticker's downloads for one batch."""

from collections.abc import Sequence
from datetime import date

from b3vol.data.fetch import Fetcher, NoTrades
from b3vol.errors import InputError
from b3vol.workflow.job import log


def fetch_days(
    fetcher: Fetcher, ticker: str, days: Sequence[str], required: Sequence[str]
) -> list[str]:
    """The archive's files for these days. Only a day that the user named must be there."""
    files = []
    for day in map(date.fromisoformat, days):
        try:
            fetcher.fetch(ticker, day)
            files.append(str(fetcher.path(ticker, day)))
        except NoTrades as reason:
            if str(day) in required:
                raise InputError(f"fetch.days: {ticker} on {day}: {reason}") from None
            log.warning("b3vol: warning: %s on %s was not stored: %s", ticker, day, reason)
    return files
