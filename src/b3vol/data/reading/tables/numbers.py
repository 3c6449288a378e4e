"""Numbers with a decimal point or a decimal comma, and how to tell which a file uses."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from b3vol.common.arrays import Floats, Mask
from b3vol.data.reading.tables.cells import Cells, is_missing, to_mask
from b3vol.data.reading.tables.conventions import Evidence
from b3vol.data.reading.tables.strings import are_digits, bytes_of, from_bytes, holds_any
from b3vol.errors import InputError

_FORM = (
    r"^[+-]?((\d+({mark}\d*)?|{mark}\d+)([eE][+-]?\d+)?"
    r"|[1-9]\d{{0,2}}({group}\d{{3}})+({mark}\d*)?)$"
)
_VALID = {".": _FORM.format(group=",", mark=r"\."), ",": _FORM.format(group=r"\.", mark=",")}
_DECORATION = r"^(R\$|US\$|\$|€|£|')|[\s\x{a0}\x{202f}]|(R\$|€)$"
_EITHER_MARK = (
    "is ambiguous: the mark may be decimal or may group thousands, and no other row settles it. "
    'Set `decimal: "."` or `decimal: ","` for the dataset'
)


def decimal_evidence(chunks: Iterable[Cells], columns: Sequence[int], others: bool) -> Evidence:
    """Find the decimal mark, from the first cells of `columns` that allow only one.

    If none does, and `others` is set, the mark that the other columns agree on holds.
    """
    doubt, marks_elsewhere = "", set()
    for cells in chunks:
        for column in [*columns, *(i for i in range(len(cells.columns)) if i not in columns)]:
            text = cells.columns[column]
            if not pa.types.is_string(text.type) or not holds_any(text, ".,"):
                continue
            if column in columns and (mark := _mark_at_a_glance(text)):
                return Evidence(mark, f"line {cells.lines[0]} has {text[0].as_py()}")
            text = pc.utf8_rtrim(_bare(text), "%" if column in columns else "%KMB")
            point, comma = _valid(text, "."), _valid(text, ",")
            only = {".": point & ~comma, ",": comma & ~point}
            if column not in columns:
                marks_elsewhere |= {mark for mark, rows in only.items() if rows.any()}
            elif (point != comma).any():
                mark = max(only, key=lambda mark: only[mark].sum())
                row = int(only[mark].argmax())
                return Evidence(mark, f"line {cells.lines[row]} has {text[row].as_py()}")
            elif not doubt:
                either = point & to_mask(pc.match_substring_regex(text, "[.,]"))
                if either.any():
                    doubt = cells.complaint(column, either, _EITHER_MARK)
    if others and len(marks_elsewhere) == 1:
        return Evidence(marks_elsewhere.pop(), "the unused columns show it")
    return Evidence(doubt=doubt)


def _mark_at_a_glance(text: pa.Array) -> str:
    """Return the mark if the first cell proves it and no cell has the other, as is usual."""
    marks = [mark for mark, form in _VALID.items() if re.fullmatch(form, text[0].as_py() or "")]
    return marks[0] if len(marks) == 1 and not holds_any(text, ".,".replace(marks[0], "")) else ""


def parse_numbers(cells: Cells, column: int, mark: Callable[[], str]) -> Floats:
    """Read a column as numbers, with NaN where a cell is blank or says that it is missing.

    `mark` gives the decimal mark. It is called only if needed, as it may read the whole file.
    """
    text = cells.columns[column]
    if not pa.types.is_string(text.type):
        try:
            return text.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
        except pa.ArrowNotImplementedError:
            raise InputError(f"{cells.label}: column {column + 1} holds no numbers") from None
    decimal = mark() if holds_any(text, ".,") else "."
    data, edges = bytes_of(text)
    if not text.null_count and (are_digits(data) | (data == ord(decimal))).all():
        with suppress(pa.ArrowInvalid):
            # In ASCII the comma comes before the point, and the digits after it.
            return from_bytes(np.maximum(data, ord(".")), edges).cast(pa.float64()).to_numpy()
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
    """Refuse sizes such as 200 and 1,400 next to a price of 18,15: the mark may have two uses."""
    text = cells.columns[column]
    if not (pa.types.is_string(text.type) and holds_any(text, ".,")):
        return
    decimal = mark()
    marked = to_mask(pc.match_substring(text, decimal))
    as_groups = _valid(text, "," if decimal == "." else ".")
    if as_groups[marked].all() and not marked.all():
        cause = (
            f"is ambiguous: {decimal!r} marks decimals in the prices, but seems to group "
            f'thousands here. Remove it, or set `decimal: "{decimal}"` if this is a fraction'
        )
        cells.refuse(column, marked, cause)


def _bare(text: pa.Array) -> pa.Array:
    """Remove currency signs and spaces, and write a typeset minus as the plain one."""
    return pc.replace_substring(pc.replace_substring_regex(text, _DECORATION, ""), "\u2212", "-")


def _valid(text: pa.Array, decimal: str) -> Mask:
    return to_mask(pc.match_substring_regex(text, _VALID[decimal]))
