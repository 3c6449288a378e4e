"""Any table with a time and a price, such as a terminal's export."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from b3vol.data.archives import Member
from b3vol.data.records import NO_NUMBER, TRADE, Fate, Options, Reading, Records, condemn
from b3vol.data.tables.cells import Cells, Sheet, to_mask
from b3vol.data.tables.delimited import delimited_sheets
from b3vol.data.tables.headers import roles
from b3vol.data.tables.numbers import parse_numbers, settle_decimal
from b3vol.data.tables.stamps import StampColumns, parse_stamps, settle_date_order

_TRADE_TYPES = pa.array(["trade", "negocio", "negócio"])
_QUOTE_TYPES = pa.array(["bid", "ask", "quote", "best_bid", "best_ask"])


def recognise(member: Member, file_name: str, options: Options) -> Reading | None:
    for sheet in delimited_sheets(member):
        for row, header in enumerate(sheet.head):
            columns = roles(header, options.columns)
            if "price" in columns and columns.keys() & {"date", "time"}:
                table = _Table(member, file_name, options, sheet, row, columns)
                return Reading("table", "trades", table.rows(), table.skipped, table.details)
    return None


class _Table:
    def __init__(
        self,
        member: Member,
        file_name: str,
        options: Options,
        sheet: Sheet,
        header_row: int,
        columns: dict[str, int],
    ) -> None:
        self.options, self.sheet, self.header_row, self.columns = (
            options,
            sheet,
            header_row,
            columns,
        )
        self.header = sheet.head[header_row]
        while not self.header[-1]:
            self.header.pop()
        self.skipped: Counter[str] = Counter()
        self.stamps = StampColumns(columns.get("date"), columns.get("time"))
        numeric = [columns[role] for role in ("price", "quantity") if role in columns]
        self.decimal = options.decimal or settle_decimal(self.chunks, numeric)
        self.date_order = options.date_order or settle_date_order(self.chunks, self.stamps)
        stamp_names = " ".join(
            self.header[columns[role]] for role in columns.keys() & {"date", "time"}
        )
        in_utc = re.search(r"(?<![a-z])(utc|gmt)(?![a-z+-])", stamp_names.lower())
        self.file_timezone = options.file_timezone or ("UTC" if in_utc else None)
        self.ticker = (
            None
            if "ticker" in columns
            else options.sole_ticker(member.label, member.name, file_name)
        )
        self.details = {"form": sheet.description, "decimal mark": self.decimal}

    def chunks(self) -> Iterator[Cells]:
        for cells in self.sheet.cells(self.header_row + 1, len(self.header)):
            # Files joined end to end repeat their header.
            column = self.stamps.dated
            repeated = pc.equal(cells.columns[column].cast(pa.string()), self.header[column])
            if len(cells := cells.where(~to_mask(repeated))):
                yield cells

    def rows(self) -> Iterator[tuple[str, Records]]:
        for chunk in self.chunks():
            for ticker, cells in self._by_ticker(chunk):
                yield ticker, self._trades(cells)

    def _by_ticker(self, cells: Cells) -> Iterator[tuple[str, Cells]]:
        wanted = {ticker.upper(): ticker for ticker in self.options.tickers}
        if self.ticker:
            names, codes = [self.ticker], np.zeros(len(cells), dtype=int)
        else:
            text = pc.utf8_upper(cells.columns[self.columns["ticker"]].cast(pa.string())).fill_null(
                ""
            )
            cells.refuse(self.columns["ticker"], to_mask(pc.equal(text, "")), "is not a ticker")
            encoded = text.dictionary_encode()
            names, codes = encoded.dictionary.to_pylist(), encoded.indices.to_numpy()
        for code, name in enumerate(names):
            if not wanted or name.upper() in wanted:
                yield wanted.get(name.upper(), name), cells.where(codes == code)
            else:
                self.skipped["other_ticker"] += int(np.sum(codes == code))

    def _trades(self, cells: Cells) -> Records:
        records = np.zeros(len(cells), dtype=TRADE)
        records["number"] = NO_NUMBER
        records["stamp"], timed = parse_stamps(
            cells, self.stamps, self.date_order, self.options.timezone, self.file_timezone
        )
        cells.refuse(self.stamps.dated, ~timed, "has no time of day")
        records["price"] = parse_numbers(cells, self.columns["price"], self.decimal)
        records["quantity"] = 1
        if "quantity" in self.columns:
            records["quantity"] = parse_numbers(cells, self.columns["quantity"], self.decimal)
        if "type" in self.columns:
            kinds = pc.utf8_lower(cells.columns[self.columns["type"]].cast(pa.string()))
            trade, quote = (
                to_mask(pc.is_in(kinds, known)) for known in (_TRADE_TYPES, _QUOTE_TYPES)
            )
            # A column of that name with neither trades nor quotes in it gives the aggressor's side.
            if (trade | quote).any():
                cells.refuse(self.columns["type"], ~(trade | quote), "is an unknown row type")
                condemn(records, quote, Fate.QUOTE)
        return records
