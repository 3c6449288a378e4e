"""One ticker's day, from one file or several, as a single sequence."""

import numpy as np

from b3vol.common.arrays import Ints
from b3vol.data.reading.duplicates import mark_corrections, mark_duplicates, resolution
from b3vol.data.reading.records import MICRO, NO_NUMBER, Fate, Records, condemn


def reconcile(pieces: list[Records]) -> Records:
    """Settle each row's fate in place, and return the kept rows in the order they traded."""
    for piece in pieces:
        condemn(piece, ~((piece["price"] > 0) & np.isfinite(piece["price"])), Fate.BAD_PRICE)
        condemn(
            piece, ~((piece["quantity"] > 0) & np.isfinite(piece["quantity"])), Fate.BAD_QUANTITY
        )
    numbered = [piece for piece in pieces if piece["number"][0] != NO_NUMBER]
    if numbered:
        _apply_cancellations(numbered)
    if len(pieces) > 1:
        mark_corrections(pieces)
    if len(numbered) == len(pieces):
        return _merge_numbered(pieces)
    return _merge_unnumbered([_oldest_first(piece) for piece in pieces])


def reconcile_bars(pieces: list[Records]) -> Records:
    """One bar per stamp. The file with the most bars that day is believed, then the later file."""
    if len(pieces) == 1 and (sound := _sound_bars(pieces[0])) is not None:
        return sound
    ranked = sorted(pieces, key=lambda piece: np.sum(piece["fate"] == Fate.KEPT))[::-1]
    rows = np.concatenate(ranked)
    usable = (rows["close"] > 0) & np.isfinite(rows["close"])
    condemn(rows, ~usable | ((rows["open"] <= 0) & (rows["length"] > 0)), Fate.BAD_PRICE)
    live = rows["fate"] == Fate.KEPT
    if live.any():
        # Bars of two lengths overlap without sharing a stamp.
        condemn(rows, rows["length"] != rows["length"][live][0], Fate.CONFLICTING)
    kept = np.flatnonzero(rows["fate"] == Fate.KEPT)
    _, first, group = np.unique(rows["stamp"][kept], return_index=True, return_inverse=True)
    same = rows["close"][kept] == rows["close"][kept[first]][group]
    rows["fate"][kept] = np.where(same, Fate.DUPLICATE, Fate.CONFLICTING)
    rows["fate"][kept[first]] = Fate.KEPT
    _copy_fates(rows, ranked)
    return rows[kept[first]]


def _sound_bars(rows: Records) -> Records | None:
    """The usual day, in which there is nothing to settle. A file gives all its bars one length."""
    if np.count_nonzero(rows["fate"]):
        rows = rows.compress(rows["fate"] == 0)
    if len(rows) and rows["stamp"][0] > rows["stamp"][-1]:
        rows = rows[::-1]
    close, stamps = rows["close"], rows["stamp"]
    valid = (close > 0) & (close < np.inf) & ~(rows["open"] <= 0)
    sound = np.count_nonzero(valid) == len(rows) == 1 + np.count_nonzero(stamps[1:] > stamps[:-1])
    return rows if sound else None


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
            condemn(piece, at, Fate.CANCELLED)
            replacement = piece["number"] == number + 1
            if not in_tens:
                replacement &= piece["stamp"] == original - original % MICRO
            piece["stamp"][replacement] = original


def _merge_numbered(pieces: list[Records]) -> Records:
    if len(pieces) == 1 and _rises(pieces[0]["number"], strictly=True):
        return _in_time_order(pieces[0])
    rows = np.concatenate(pieces)
    live = np.flatnonzero(rows["fate"] == Fate.KEPT)
    live = live[np.argsort(rows["number"][live], kind="stable")]
    repeated = np.ones(max(len(live) - 1, 0), dtype=bool)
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
    ordered = [_by_number(piece) for piece in pieces]
    return _in_time_order(np.concatenate(ordered))


def _oldest_first(piece: Records) -> Records:
    """Reversing, unlike sorting, also restores the order of trades that share a time."""
    steps = np.diff(piece["stamp"])
    return piece[::-1] if np.sum(steps < 0) > np.sum(steps > 0) else piece


def _by_number(piece: Records) -> Records:
    return piece.take(np.argsort(piece["number"], kind="stable"))


def _in_time_order(rows: Records) -> Records:
    kept = rows["fate"] == Fate.KEPT
    if not kept.all():
        rows = rows.compress(kept)
    return rows if _rises(rows["stamp"]) else rows.take(np.argsort(rows["stamp"], kind="stable"))


def _rises(values: Ints, strictly: bool = False) -> bool:
    return bool(np.all(np.diff(values) >= strictly))


def _copy_fates(rows: Records, pieces: list[Records]) -> None:
    start = 0
    for piece in pieces:
        piece["fate"] = rows["fate"][start : start + len(piece)]
        start += len(piece)
