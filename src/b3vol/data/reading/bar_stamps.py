"""What each day of bars shows about their stamps: do they mark a bar's start, or its end?"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from b3vol.common.arrays import Ints, Mask
from b3vol.data.hours import CLOSING_CALL
from b3vol.data.reading.records import DAY, MICRO

_HOUR = 3600 * MICRO
# Only a firm sign can overrule what a program is known to do, and a slight one draws a warning.
FIRM, FITTING, SLIGHT = range(3)


class Sign(NamedTuple):
    rank: int
    side: str
    reason: str


def signs_by_day(
    stamps: Ints, moved: Mask, length: int, sessions: Ints, are_levels: bool
) -> list[Sign | None]:
    """Give each day's firmest sign. The bars are in order, and `moved` if their prices differ.

    `sessions` has a row for each day, with its open and its close on the clock of the stamps.
    The rows `are_levels` if each is a price at one moment, and not the close of a bar.
    """
    found: list[Sign | None] = [None] * len(sessions)
    for sign, days in _signs(stamps, moved, length, *sessions.T, are_levels=are_levels):
        for day in np.flatnonzero(days).tolist():
            found[day] = found[day] or sign
        if all(found):
            break
    return found


def _signs(
    stamps: Ints, moved: Mask, length: int, opens: Ints, closes: Ints, *, are_levels: bool
) -> Iterator[tuple[Sign, Mask]]:
    """Yield each sign, from the firmest down, with the days that show it."""

    def has(moments: Ints) -> Mask:
        return stamps.take(stamps.searchsorted(moments), mode="clip") == moments

    def moves(moments: Ints) -> Mask:
        return has(moments) & moved.take(stamps.searchsorted(moments), mode="clip")

    call = closes - CLOSING_CALL * MICRO
    is_short, most_move = length <= CLOSING_CALL * MICRO, moved.mean() > 0.8
    begins_at_open = has(opens) & ~has(opens - length)
    begins_after_open = has(opens + length) & ~has(opens)
    ends_at_close = has(closes) & has(closes - length) & ~has(closes + length)

    # A bar that ends at the open holds only the auction, and so cannot move.
    yield Sign(FIRM, "start", "a bar at the open moves"), begins_at_open & moves(opens)
    if not is_short and most_move:
        lone_price = has(closes) & ~moves(closes) & moves(closes - length)
        yield Sign(FIRM, "start", "the bar at the close holds only the auction"), lone_price
    yield (
        Sign(FIRM, "end", "the last bar is at the close, and moves"),
        ends_at_close & moves(closes),
    )

    if is_short:
        busy = has(call - length) & has(call - 2 * length) & has(call - 3 * length)
        # A bar as long as the call may hold the auction, and so tells only if it moves.
        is_shorter = length < CLOSING_CALL * MICRO
        silent = ~has(call + length) if is_shorter else True
        yield (
            Sign(FITTING, "start", "the bars stop one short of the closing call"),
            busy & ~has(call) & silent,
        )
        yield (
            Sign(FITTING, "end", "the bars run up to the closing call"),
            (has(call) & silent & busy if is_shorter else False)
            | (~has(opens) & moves(call) & (begins_after_open | ~has(call + length))),
        )
    if most_move:
        yield (
            Sign(FITTING, "end", "the bar at the open holds only the auction"),
            begins_at_open & moves(opens + length),
        )
    yield (
        Sign(FITTING, "start", "the bars run from the open to one short of the close"),
        begins_at_open & has(closes - length) & ~has(closes) & ~has(closes + length),
    )
    end_of_trading = call if is_short else closes
    ends_in_auction = has(end_of_trading) & has(closes + length) & ~has(closes + 2 * length)
    yield (
        Sign(FITTING, "end", "the bars run from one after the open to the close"),
        begins_after_open & ends_at_close,
    )
    yield (
        Sign(FITTING, "end", "the auction's bar comes one after the close"),
        (begins_after_open | begins_at_open) & ends_in_auction & ~moves(closes + length),
    )
    # The one row too many may be the opening price, or the closing auction.
    yield (
        Sign(FITTING if are_levels else SLIGHT, "end", "the rows run from the open to the close"),
        begins_at_open & ends_at_close,
    )

    if length < _HOUR:
        # Bars that run beyond the given hours still begin and end on the hour of their own.
        firsts = np.flatnonzero(np.diff(stamps // DAY, prepend=-1))
        first, last = stamps[firsts], stamps[np.append(firsts[1:], len(stamps)) - 1]
        beyond = ((first < opens) | (last > closes + length)) & ~has(first - length)
        for side, shift in (("start", 0), ("end", length)):
            on_the_hour = ((first - shift) % _HOUR == 0) & ((last + length - shift) % _HOUR == 0)
            yield Sign(SLIGHT, side, "so read, the bars fill whole hours"), beyond & on_the_hour
    yield (
        Sign(SLIGHT, "start", "there is a bar at the open, and none at the close"),
        begins_at_open & ~has(closes),
    )
    yield (
        Sign(SLIGHT, "end", "the bars reach the close, and none is at the open"),
        ~has(opens) & (ends_at_close | (begins_after_open & (has(closes) | has(call)))),
    )
