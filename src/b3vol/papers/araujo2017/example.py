"""Table 1: the paper's four example trades, and the 10:30 price that each rule takes from them."""

import numpy as np
import pandas as pd

from b3vol.data.hours import to_clock
from b3vol.report.exhibits import Exhibits, Source, Table, Value, cell_values
from b3vol.sampling import RULES, SCHEMES, aggregate

PRINTED = Source("printed", "the four trades in Table 1 of Araújo and Montini, 2017")
_MARKS = 10 * 3600 + 60 * np.array([25.0, 30.0, 35.0])


def add_example(exhibits: Exhibits) -> None:
    cells = exhibits.published[exhibits.published.table == "table_01"]
    trades = cells.pivot(index="row", columns="column", values="published").astype(float)
    arrays = [trades[name].to_numpy() for name in ("seconds", "price", "quantity")]
    grids = {
        scheme: aggregate(arrays[0], arrays[1], arrays[2], _MARKS, scheme) for scheme in SCHEMES
    }
    prices = pd.DataFrame(
        {
            "rule": RULES,
            **{s: [grid.prices[rule][1] for rule in RULES] for s, grid in grids.items()},
        }
    )
    clock = [f"{to_clock(seconds)}:{seconds % 60:09.6f}" for seconds in trades.seconds]
    shown = trades.assign(time=clock)[["time", "price", "quantity"]]
    exhibits.tables += [
        Table(
            "table_01",
            shown,
            PRINTED,
            {"price": ".2f", "quantity": ".0f"},
        ),
        Table(
            "worked_example",
            prices,
            PRINTED,
            {"*": ".4f"},
            ["Interval: the trades of [10:25, 10:30). Minute: those of [10:30, 10:31)."],
        ),
    ]
    exhibits.values += cell_values("worked_example", prices, ["rule"], PRINTED, own=True)
    note = "raw data that feeds the worked example, not a result"
    exhibits.values += [
        Value("table_01", row, column, np.nan, PRINTED, note=note, informative=False)
        for row, column in zip(cells.row, cells.column, strict=True)
    ]
