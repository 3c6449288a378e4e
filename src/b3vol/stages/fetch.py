"""One ticker's downloads for one batch. No failure stops it: the listing says what is missing."""

from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from b3vol.data.acquisition.download import NotFound, Unreachable
from b3vol.data.acquisition.fetch import Fetcher, NoTrades
from b3vol.data.storage.files import sha256
from b3vol.errors import InputError, shortage


def fetch_days(
    fetcher: Mapping[str, Any], ticker: str, days: Sequence[str], required: Sequence[str]
) -> dict[str, Any]:
    """Download, and list the `files` with checksums and each `missing` day's kind and cause.

    The kind is `empty` or `unknown` (to B3), which only warn, or `failed`.
    """
    source = Fetcher(**{**fetcher, "archive": Path(fetcher["archive"])})
    files, missing = {}, {}
    server_is_down = False
    for day in days:
        path = source.path(ticker, date.fromisoformat(day))
        try:
            if server_is_down and not path.exists():
                raise InputError("not asked for, as the server does not answer")
            source.fetch(ticker, date.fromisoformat(day))
            files[str(path)] = sha256(path)
        except (NoTrades, InputError) as error:
            if shortage(error):
                raise
            server_is_down |= isinstance(error, Unreachable)
            kind = {NoTrades: "empty", NotFound: "unknown"}.get(type(error), "failed")
            cause = f"{ticker} on {day}: {error}"
            missing[day] = ["failed", f"fetch.days: {cause}"] if day in required else [kind, cause]
    return {"ticker": ticker, "files": files, "missing": missing}
