"""A table's rows as trades."""

import numpy as np
import pyarrow.compute as pc

from b3vol.data.reading.records import NO_NUMBER, TRADE, Fate, Records, drop_rows
from b3vol.data.reading.tables.cells import Cells, Words, to_mask
from b3vol.data.reading.tables.table import Table

_TRADE_TYPES = ["trade", "negocio", "negócio"]
_QUOTE_TYPES = ["bid", "ask", "quote", "best_bid", "best_ask"]


def trade_records(table: Table, cells: Cells) -> Records:
    records = np.zeros(len(cells), dtype=TRADE)
    records["number"] = NO_NUMBER
    records["stamp"] = table.stamps(cells)
    records["price"] = table.numbers(cells, "price" if "price" in table.columns else "close")
    records["quantity"] = table.numbers(cells, "quantity", absent=1)
    if "TradeIndicator" in table.header:
        # GetHFData keeps the status of B3's NEG files.
        status = cells.text(table.header.index("TradeIndicator"))
        drop_rows(records, to_mask(pc.equal(status, "2")), Fate.CANCELLED)
    if "type" in table.columns:
        types = Words.of(cells.text(table.columns["type"]))
        trade = types.map(lambda text: text.strip().lower() in _TRADE_TYPES)
        quote = types.map(lambda text: text.strip().lower() in _QUOTE_TYPES)
        # A column of that name with neither trades nor quotes in it gives the aggressor's side.
        if (trade | quote).any():
            cells.refuse(table.columns["type"], ~(trade | quote), "is an unknown row type")
            drop_rows(records, quote, Fate.QUOTE)
    return records
