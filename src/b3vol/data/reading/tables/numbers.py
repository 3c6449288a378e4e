"""Numbers with a decimal point or a decimal comma, and how to tell which a file uses."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from b3vol.common.arrays import Floats, Mask
from b3vol.data.reading.tables.cells import Cells, is_missing, to_mask
from b3vol.data.reading.tables.strings import are_digits, bytes_of, holds_any, with_byte_replaced
from b3vol.errors import InputError

_FORM = (
    r"^[+-]?((\d+({mark}\d*)?|{mark}\d+)([eE][+-]?\d+)?"
    r"|[1-9]\d{{0,2}}({group}\d{{3}})+({mark}\d*)?)$"
)
_VALID = {".": _FORM.format(group=",", mark=r"\."), ",": _FORM.format(group=r"\.", mark=",")}
_DECORATION = r"^(R\$|US\$|\$|€|£|')|[\s\x{a0}\x{202f}]|(R\$|€)$"


def settle_decimal(
    chunks: Callable[[], Iterable[Cells]], columns: Sequence[int], usual: str | None = None
) -> str:
    """The decimal mark, from the first cell that allows only one.

    The columns in use speak first. Any other column is heard only if they never settle it and
    the layout has no `usual` mark.
    """
    doubt, hearsay = None, set()
    for cells in chunks():
        for column in [*columns, *(i for i in range(len(cells.columns)) if i not in columns)]:
            text = cells.columns[column]
            if not pa.types.is_string(text.type) or not holds_any(text, ".,"):
                continue
            text = _bare(text)
            if column not in columns:
                text = pc.utf8_rtrim(text, "%KMB")
            point, comma = _valid(text, "."), _valid(text, ",")
            votes = {".": np.sum(point & ~comma), ",": np.sum(comma & ~point)}
            if column not in columns:
                hearsay |= {mark for mark, count in votes.items() if count}
            elif any(votes.values()):
                return max(votes, key=lambda mark: votes[mark])
            elif (
                not doubt
                and (both := point & to_mask(pc.match_substring_regex(text, "[.,]"))).any()
            ):
                doubt = cells, column, both
    if usual or len(hearsay) == 1:
        return usual or hearsay.pop()
    if doubt:
        cells, column, both = doubt
        cells.refuse(
            column,
            both,
            "is ambiguous: the mark may be decimal or may group thousands, and no other row "
            'settles it. Set `decimal: "."` or `decimal: ","` for the dataset',
        )
    return "."


def parse_numbers(cells: Cells, column: int, mark: Callable[[], str]) -> Floats:
    """NaN where the cell is blank or says that it is missing.

    `mark` gives the decimal mark. Settling it can take the whole file, so it is asked only at need.
    """
    text = cells.columns[column]
    if not pa.types.is_string(text.type):
        try:
            return text.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
        except pa.ArrowNotImplementedError:
            raise InputError(f"{cells.label}: column {column + 1} holds no numbers") from None
    decimal = mark() if holds_any(text, ".,") else "."
    data = bytes_of(text)[0]
    if not text.null_count and (are_digits(data) | (data == ord(decimal))).all():
        with suppress(pa.ArrowInvalid):
            plain = text if decimal == "." else with_byte_replaced(text, ",", ".")
            return plain.cast(pa.float64()).to_numpy()
    valid = _valid(text, decimal)
    if not valid.all():
        text = pc.replace_substring_regex(_bare(text), r"^(\d)[.,](\d+[eE])", rf"\1{decimal}\2")
        valid = _valid(text, decimal)
        cause = f"is not a number with {decimal!r} as decimal mark"
        cells.refuse(column, ~valid & ~is_missing(text), cause)
        text = pc.if_else(pa.array(valid), text, None)
    text = pc.replace_substring(text, "," if decimal == "." else ".", "")
    text = pc.replace_substring(text, ",", ".")
    return text.cast(pa.float64()).to_numpy(zero_copy_only=False)


def refuse_grouped_sizes(cells: Cells, column: int, mark: Callable[[], str]) -> None:
    """Sizes such as 200 and 1,400 beside a price of 18,15 may use the one mark in both ways."""
    text = cells.columns[column]
    if (
        pa.types.is_string(text.type)
        and holds_any(text, ".,")
        and holds_any(text, decimal := mark())
    ):
        marked = to_mask(pc.match_substring(text, decimal))
        as_groups = _valid(text, "," if decimal == "." else ".")
        if as_groups[marked].all() and not marked.all():
            cells.refuse(
                column,
                marked,
                f"is ambiguous: {decimal!r} marks decimals in the prices, but seems to group "
                f'thousands here. Remove it, or set `decimal: "{decimal}"` if this is a fraction',
            )


def _bare(text: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(text, _DECORATION, "")


def _valid(text: pa.Array, decimal: str) -> Mask:
    return to_mask(pc.match_substring_regex(text, _VALID[decimal]))
