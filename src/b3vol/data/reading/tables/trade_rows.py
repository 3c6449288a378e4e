"""A table's rows as trades."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from b3vol.data.reading.records import NO_NUMBER, TRADE, Fate, Records, condemn
from b3vol.data.reading.tables.cells import Cells, to_mask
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
        status = cells.columns[table.header.index("TradeIndicator")].cast(pa.string())
        condemn(records, to_mask(pc.equal(status, "2")), Fate.CANCELLED)
    if "type" in table.columns:
        encoded = (
            cells.columns[table.columns["type"]].cast(pa.string()).fill_null("").dictionary_encode()
        )
        kinds, codes = (
            [k.strip().lower() for k in encoded.dictionary.to_pylist()],
            encoded.indices.to_numpy(),
        )
        trade, quote = (np.isin(kinds, known)[codes] for known in (_TRADE_TYPES, _QUOTE_TYPES))
        # A column of that name with neither trades nor quotes in it gives the aggressor's side.
        if (trade | quote).any():
            cells.refuse(table.columns["type"], ~(trade | quote), "is an unknown row type")
            condemn(records, quote, Fate.QUOTE)
    return records
