"""A day of trades or of bars, as bars of the study's length. Daily prices pass through."""

from dataclasses import replace

import numpy as np

from b3vol.data.days import Day
from b3vol.errors import InputError
from b3vol.sampling import clock_marks
from b3vol.stages.bar_prices import bars_from_trades, resample_bars
from b3vol.stages.day_variants import variant_of, variant_session


def regular_bars(day: Day, minutes: float, variant: str, rule: str, edge_minutes: float) -> Day:
    """`seconds` is each bar's start."""
    if day.kind == "daily":
        return day
    opens, closes = variant_session(day, variant, edge_minutes)
    marks = clock_marks(opens, closes, minutes * 60)
    if day.kind == "trades":
        trades = variant_of(day, variant, edge_minutes)
        prices = bars_from_trades(
            trades["seconds"], trades["price"], trades["quantity"], marks, rule
        )
    else:
        try:
            prices = resample_bars(day["seconds"], day["length"], day["open"], day["close"], marks)
        except ValueError as error:
            raise InputError(
                f"ticker {day.ticker}, {day.day}: {error}. "
                f"Set `bars.minutes`, now {minutes:g}, and any `edge_minutes` to multiples."
            ) from None
    columns = {
        "seconds": marks[:-1],
        "length": np.diff(marks),
        "open": prices[0],
        "close": prices[1],
    }
    return replace(day, open=opens, close=closes, columns=columns)
