"""Table 1: the paper's four example trades, and the 10:30 price that each rule takes from them."""

import numpy as np
import pandas as pd

from b3vol.data.hours import to_clock
from b3vol.report.exhibits import Exhibits, Source, Value, cell_values, printed_numbers
from b3vol.sampling import RULES, SCHEMES, aggregate

PRINTED = Source("printed", "the four trades in Table 1 of Araújo and Montini, 2017")
_MARKS = 10 * 3600 + 60 * np.array([25.0, 30.0, 35.0])


def add_example(exhibits: Exhibits) -> None:
    trades = printed_numbers(exhibits.published, "table_01")
    times, price, quantity = (trades[name].to_numpy() for name in ("seconds", "price", "quantity"))
    prices = pd.DataFrame({"rule": RULES})
    for scheme in SCHEMES:
        grid = aggregate(times, price, quantity, _MARKS, scheme)
        prices[scheme] = [grid.prices[rule][1] for rule in RULES]
    clock = [f"{to_clock(seconds)}:{seconds % 60:09.6f}" for seconds in trades.seconds]
    shown = trades.assign(time=clock)[["time", "price", "quantity"]]
    exhibits.add_table("table_01", shown, {"price": ".2f", "quantity": ".0f"}, source=PRINTED)
    note = "Interval: the trades of [10:25, 10:30). Minute: those of [10:30, 10:31)."
    exhibits.add_table("worked_example", prices, {"*": ".4f"}, note, source=PRINTED)
    exhibits.values += cell_values("worked_example", prices, ["rule"], PRINTED, own=True)
    note = "raw data that feeds the worked example, not a result"
    exhibits.values += [
        Value("table_01", row, column, np.nan, PRINTED, note=note, informative=False)
        for row, column in trades.stack().index
    ]
