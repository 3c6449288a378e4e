"""Trades that two files both hold: the same ones, or the same ones at other prices."""

import numpy as np

from b3vol.common.arrays import Ints, Mask
from b3vol.data.reading.records import MICRO, Fate, Records

# Two files are copies of one tape if this share of their common period pairs off by time and size.
_COPY = 0.8
_MOST_CORRECTED = 0.05


class Disagreement(Exception):
    """Two pieces price many trades differently. `args` are their positions and the count."""


def resolution(piece: Records) -> int:
    """Return the step of the piece's clock in microseconds: a second, a millisecond or 1."""
    return next(unit for unit in (MICRO, 1000, 1) if not np.any(piece["stamp"] % unit))


def mark_duplicates(pieces: list[Records]) -> None:
    """Keep each time, price and size as often as the piece that has it most often."""
    unit = max(map(resolution, pieces))
    for later, piece in enumerate(pieces):
        for earlier in pieces[:later]:
            ours = _overlapping(piece, earlier, unit, (Fate.KEPT, Fate.DUPLICATE))
            theirs = _overlapping(earlier, piece, unit, (Fate.KEPT, Fate.DUPLICATE))
            paired, _ = _pair(piece[ours], earlier[theirs], unit, ("price", "quantity"))
            piece["fate"][ours[paired]] = Fate.DUPLICATE


def mark_corrections(pieces: list[Records]) -> None:
    """Drop the later piece's version of a few repriced trades, and refuse many."""
    unit = max(map(resolution, pieces))
    for later, piece in enumerate(pieces):
        for position, earlier in enumerate(pieces[:later]):
            if not _share_a_period(piece, earlier, unit):
                continue
            ours = _overlapping(piece, earlier, unit, (Fate.KEPT,))
            theirs = _overlapping(earlier, piece, unit, (Fate.KEPT,))
            fewer = min(len(ours), len(theirs))
            same = _pair(piece[ours], earlier[theirs], unit, ("price", "quantity"))
            ours, theirs = ours[~same[0]], theirs[~same[1]]
            repriced = ours[_pair(piece[ours], earlier[theirs], unit, ("quantity",))[0]]
            if same[0].sum() + len(repriced) < _COPY * fewer:
                continue
            if len(repriced) > max(_MOST_CORRECTED * fewer, 1):
                raise Disagreement(position, later, len(repriced))
            piece["fate"][repriced] = Fate.CONFLICTING


def _share_a_period(a: Records, b: Records, unit: int) -> bool:
    """Tell whether two pieces overlap by more than one step of the clock."""
    first = max(a["stamp"].min(), b["stamp"].min())
    return min(a["stamp"].max(), b["stamp"].max()) // unit > first // unit


def _overlapping(piece: Records, other: Records, unit: int, fates: tuple[Fate, ...]) -> Ints:
    """Find the rows of `piece` with these fates that lie within the times of `other`."""
    times = piece["stamp"] // unit
    inside = (times >= other["stamp"].min() // unit) & (times <= other["stamp"].max() // unit)
    return np.flatnonzero(inside & np.isin(piece["fate"], fates))


def _pair(a: Records, b: Records, unit: int, fields: tuple[str, ...]) -> tuple[Mask, Mask]:
    """Mark the rows of each that have a partner in the other, with the same time and fields."""
    keys = [np.concatenate([a[name], b[name]]) for name in fields]
    keys.append(np.concatenate([a["stamp"], b["stamp"]]) // unit)
    # The sort is stable, so each group has a's rows first, in their order, and then b's.
    order = np.lexsort(keys)
    opens = np.ones(len(order), dtype=bool)
    opens[1:] = np.logical_or.reduce([np.diff(key[order]) != 0 for key in keys])
    group, in_b = np.cumsum(opens) - 1, order >= len(a)
    of_a, of_b = (np.bincount(group, side, opens.sum())[group] for side in (~in_b, in_b))
    place = np.arange(len(order)) - np.flatnonzero(opens)[group] - np.where(in_b, of_a, 0)
    paired = np.empty(len(order), dtype=bool)
    paired[order] = place < np.minimum(of_a, of_b)
    return paired[: len(a)], paired[len(a) :]
