"""Merging one ticker's day into a single sequence. A piece is the rows that one file gives."""

import numpy as np

from b3vol.common.arrays import Floats, Mask
from b3vol.data.reading.duplicates import mark_corrections, mark_duplicates, resolution
from b3vol.data.reading.records import MICRO, NO_NUMBER, Fate, Records, drop_rows


def reconcile(pieces: list[Records]) -> Records:
    """Settle each row's fate in place, and return the kept rows in the order they traded."""
    for piece in pieces:
        drop_rows(piece, ~_is_positive(piece["price"]), Fate.BAD_PRICE)
        drop_rows(piece, ~_is_positive(piece["quantity"]), Fate.BAD_QUANTITY)
    numbered = [piece for piece in pieces if piece["number"][0] != NO_NUMBER]
    if numbered:
        _apply_cancellations(numbered)
    if len(pieces) > 1:
        mark_corrections(pieces)
    if len(numbered) == len(pieces):
        return _merge_numbered(pieces)
    return _merge_unnumbered([_oldest_first(piece) for piece in pieces])


def reconcile_bars(pieces: list[Records]) -> Records:
    """Keep one bar per stamp. The file with the most bars that day wins, then the later file."""
    if len(pieces) == 1 and _is_tidy(pieces[0]):
        return _kept(pieces[0])
    ranked = sorted(pieces, key=lambda piece: np.sum(piece["fate"] == Fate.KEPT))[::-1]
    rows = np.concatenate(ranked)
    drop_rows(rows, _have_bad_prices(rows), Fate.BAD_PRICE)
    live = rows["fate"] == Fate.KEPT
    if live.any():
        # Bars of two lengths overlap without sharing a stamp.
        drop_rows(rows, rows["length"] != rows["length"][live][0], Fate.CONFLICTING)
    kept = np.flatnonzero(rows["fate"] == Fate.KEPT)
    _, first, group = np.unique(rows["stamp"][kept], return_index=True, return_inverse=True)
    same = rows["close"][kept] == rows["close"][kept[first]][group]
    rows["fate"][kept] = np.where(same, Fate.DUPLICATE, Fate.CONFLICTING)
    rows["fate"][kept[first]] = Fate.KEPT
    _copy_fates(rows, ranked)
    return rows[kept[first]]


def _is_tidy(bars: Records) -> bool:
    """Tell whether bars are in order and have valid prices, which leaves nothing to settle."""
    out_of_order = bars["stamp"][1:] <= bars["stamp"][:-1]
    return not (np.count_nonzero(out_of_order) or np.count_nonzero(_have_bad_prices(bars)))


def _have_bad_prices(bars: Records) -> Mask:
    return ~_is_positive(bars["close"]) | (bars["open"] <= 0)


def _kept(rows: Records) -> Records:
    """The kept rows, copied only if some are dropped. Every fate but `KEPT` is nonzero."""
    return rows.compress(rows["fate"] == Fate.KEPT) if np.count_nonzero(rows["fate"]) else rows


def _is_positive(values: Floats) -> Mask:
    return (values > 0) & np.isfinite(values)


def _apply_cancellations(pieces: list[Records]) -> None:
    """Drop every row of a cancelled trade, and give its replacement the original's time."""
    cancelled = np.unique(
        np.concatenate([piece["number"][piece["fate"] == Fate.CANCELLED] for piece in pieces])
    )
    if not len(cancelled):
        return
    numbers = np.concatenate([piece["number"] for piece in pieces])
    # Trades are numbered in tens and replacements take the gaps. Where they are not, only its
    # time, cut to the whole second, tells a replacement from the next ordinary trade.
    in_tens = np.mean(numbers % 10 == 0) >= 0.5
    for number in cancelled:
        rows = [piece["number"] == number for piece in pieces]
        stamps = np.concatenate([p["stamp"][at] for p, at in zip(pieces, rows, strict=True)])
        original = stamps.min()
        for piece, at in zip(pieces, rows, strict=True):
            drop_rows(piece, at, Fate.CANCELLED)
            replacement = piece["number"] == number + 1
            if not in_tens:
                replacement &= piece["stamp"] == original - original % MICRO
            piece["stamp"][replacement] = original


def _merge_numbered(pieces: list[Records]) -> Records:
    if len(pieces) == 1 and np.all(np.diff(pieces[0]["number"]) > 0):
        return _in_time_order(pieces[0])
    rows = np.concatenate(pieces)
    live = np.flatnonzero(rows["fate"] == Fate.KEPT)
    live = live[np.argsort(rows["number"][live], kind="stable")]
    # Files may each number their trades from the start, and may differ in their clock's resolution.
    repeated = np.abs(np.diff(rows["stamp"][live])) < 60 * MICRO
    for name in ("number", "price", "quantity"):
        values = rows[name][live]
        repeated &= values[1:] == values[:-1]
    rows["fate"][live[1:][repeated]] = Fate.DUPLICATE
    _copy_fates(rows, pieces)
    return _in_time_order(rows.take(live))


def _merge_unnumbered(pieces: list[Records]) -> Records:
    if len(pieces) == 1:
        return _in_time_order(pieces[0])
    # Files may differ in their clock's resolution. The finest, then the earliest, is believed.
    pieces = sorted(pieces, key=lambda p: (resolution(p), p["stamp"].min(), -len(p)))
    mark_duplicates(pieces)
    ordered = [piece.take(np.argsort(piece["number"], kind="stable")) for piece in pieces]
    return _in_time_order(np.concatenate(ordered))


def _oldest_first(piece: Records) -> Records:
    """Reverse a file that is newest first. Sorting would not reorder trades that share a time."""
    steps = np.diff(piece["stamp"])
    return piece[::-1] if np.sum(steps < 0) > np.sum(steps > 0) else piece


def _in_time_order(rows: Records) -> Records:
    rows = _kept(rows)
    if (rows["stamp"][1:] >= rows["stamp"][:-1]).all():
        return rows
    return rows.take(np.argsort(rows["stamp"], kind="stable"))


def _copy_fates(rows: Records, pieces: list[Records]) -> None:
    start = 0
    for piece in pieces:
        piece["fate"] = rows["fate"][start : start + len(piece)]
        start += len(piece)
