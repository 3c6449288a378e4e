"""The warning about dropped rows, which the calls, the commands and the workflow share."""

from collections.abc import Mapping

# These rows were never trades of the wanted tickers, so they do not count as dropped.
_NOT_TRADES = ("other_ticker", "quote", "forward_market", "totals_row")
# The exchange marks these itself, and a small share of them is normal.
_ROUTINE = ("cancelled", "relisted", "after_market")
_USUAL_SHARE = 0.01


def describe_dropped_rows(totals: Mapping[str, int], auction: int) -> str:
    """Say how many rows were dropped and why, or "" if routine and `auction` rows explain it."""
    dropped = {f: n for f, n in sorted(totals.items()) if n and f not in ("kept", *_NOT_TRADES)}
    count, routine = sum(dropped.values()), sum(dropped.get(fate, 0) for fate in _ROUTINE)
    read = count + totals.get("kept", 0)
    if count - routine <= auction and routine <= _USUAL_SHARE * read:
        return ""
    text = f"{count:,} of {read:,} rows dropped: "
    text += ", ".join(f"{rows:,} {fate}" for fate, rows in dropped.items())
    if dropped.get("before_open", 0) + dropped.get("after_close", 0) > auction:
        text += ". If the hours are wrong, set `hours` (--open, --close) or `file_timezone`"
    return text
