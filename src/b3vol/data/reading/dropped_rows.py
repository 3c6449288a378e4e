"""What every command and the workflow say alike about the rows that were read."""

from collections.abc import Mapping

# These were never the wanted trades. The exchange marks the next three itself, and a few are usual.
_NOT_TRADES = ("other_ticker", "quote", "forward_market", "totals_row")
_ROUTINE = ("cancelled", "relisted", "after_market")
_USUAL_SHARE = 0.01


def dropped_rows(totals: Mapping[str, int], auction: int) -> str:
    """How many rows were dropped and why. Empty if no more than the closing auction's."""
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
