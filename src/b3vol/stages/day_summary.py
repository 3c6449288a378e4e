"""The few numbers about each ingested day that the data-quality checks need."""

from collections.abc import Iterable, Iterator

import numpy as np

from b3vol.data.days import Day
from b3vol.data.reading.price_flips import price_flips
from b3vol.sampling import clock_marks, previous_tick

SUMMARY_COLUMNS = {
    **dict.fromkeys(("ticker", "day", "kind"), str),
    **dict.fromkeys(("open", "close", "rows"), int),
    **dict.fromkeys(("first", "last", "first_price", "last_price", "longest_still"), float),
    "flips": str,
    "variance": float,
}
_FEWEST_STILL_ROWS = 4


def summarising(days: Iterable[Day], summaries: list[tuple[object, ...]]) -> Iterator[Day]:
    """Pass the days on, adding a row to `summaries` for each."""
    for day in days:
        times, prices = day["seconds"], day["price" if day.kind == "trades" else "close"]
        last = times[-1] + (day["length"][-1] if day.kind == "bars" else 0)
        first_price = day["open"][0] if day.kind == "bars" and day["open"][0] > 0 else prices[0]
        starts = np.append(0, np.flatnonzero(prices[1:] != prices[:-1]) + 1)
        ends = np.append(starts[1:], len(prices)) - 1
        long_runs = ends - starts + 1 >= _FEWEST_STILL_ROWS
        still = np.max(times[ends[long_runs]] - times[starts[long_runs]], initial=0)
        session = day.ticker, str(day.day), day.kind, day.open, day.close, len(day)
        summaries.append(
            (
                *session,
                times[0],
                last,
                first_price,
                prices[-1],
                still,
                price_flips(day),
                _variance(day),
            )
        )
        yield day


def _variance(day: Day) -> float:
    """For a first look only: of the bars' closes, or of trades at five minutes."""
    if day.kind == "trades":
        prices = previous_tick(day["seconds"], day["price"], clock_marks(day.open, day.close, 300))
    else:
        prices = np.append(day["open"][:1], day["close"]) if day.kind == "bars" else day["close"]
    returns = np.diff(np.log(prices[prices > 0]))
    return float(returns @ returns) if len(returns) else np.nan
