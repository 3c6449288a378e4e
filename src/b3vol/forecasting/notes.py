"""The doubts about a figure, in words. Each function gives a note, or "", for each origin."""

from collections.abc import Callable, Iterable, Sequence
from enum import StrEnum
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from b3vol.common.arrays import Floats, Ints, Mask

if TYPE_CHECKING:
    from b3vol.forecasting.rolling import Forecasts

Notes: TypeAlias = NDArray[np.object_]
SEPARATOR = "; "
# A return over more trading days than this crosses a halt, and not just a day or two without data.
LONGEST_ORDINARY_SPAN = 3

_MONTH, _QUARTER, _YEAR = 22, 66, 252
_MANY_REPEATS, _MANY_IN_A_ROW = 8, 2
_FAR_BELOW, _MATERIAL = 0.5, 1.1
_MOST_HOLDINGS = 5


class Doubt(StrEnum):
    """The report translates a note by its template here, so none may hold the `SEPARATOR`."""

    SHORT_HISTORY = "has only {count} days of history"
    REPEATS = "{count} of its last {days} closes repeat the one before, which may hide its risk"
    HALT = "had no prices for {count} trading days before {day}, and the move across them counts"
    NO_RETURN = "lacks a return up to {day}, so a move may be missing"
    COUNTED = "the move of {move:+.0%} on {day} counts as real, but may be a split"
    LEFT_OUT = (
        "the move of {move:+.0%} on {day} is left out as a split or a change of contract, and with "
        "it the value at risk is {figure}"
    )
    SPLIT = "the move of {move:+.0%} on {day} is left out as a split"
    LOSS_LEFT_OUT = "the loss leaves out the move of {move:+.0%} on {day}"
    LOSS_UNKNOWN = "the loss lacks a return up to {day}"
    FROZEN = (
        "its close is frozen after {day}, so this is its risk before the halt, not on reopening"
    )
    UNUSED = "{day} ends early or cannot be used, so the forecast is from {origin}"
    UNUSED_MOVE = "its price has moved by {move:+.1%} since"
    ENDED = "ends on {day}, before {latest}, so this is its risk as of then"
    NO_RETURNS = (
        "has no returns, so the forecast is of the variance as given, which may lack the night's, "
        "and there is no value at risk. For one, add a column `close_to_close` of log returns"
    )
    WILD = "the model's forecast was wild, and the latest variance stands in"
    BOUND = "the fit ended on a bound: {bounds}"
    BELOW_DEFAULT = (
        "this model may have missed a move, as the default's volatility is {times:.1f} times it"
    )
    STAND_IN = (
        "its volatility is taken to be at least that of the most volatile ticker, and its "
        "correlations to be near the usual"
    )
    NOT_LISTED = "has no prices yet, and is left out"
    NO_FIT = "{model} cannot be fitted to it, so it has the default model"
    MORE_HOLDINGS = "{count} more holdings have notes"


def empty(count: int) -> Notes:
    return np.full(count, "", object)


def where(marked: Mask, word: Callable[[int], str]) -> Notes:
    """Word a note for each marked origin, given its position."""
    found = empty(len(marked))
    found[marked] = [word(i) for i in np.flatnonzero(marked).tolist()]
    return found


def joined(first: Notes, *others: Notes) -> Notes:
    for other in others:
        first = np.where((first != "") & (other != ""), first + SEPARATOR + other, first + other)
    return first


def sentence(parts: Iterable[str]) -> str:
    """Join one row's notes."""
    return SEPARATOR.join(filter(None, parts))


def of_holdings(tickers: Sequence[str], said: Notes) -> str:
    """Gather the holdings' notes into their book's, each after its ticker."""
    noted = [(ticker, note) for ticker, note in zip(tickers, said, strict=True) if note]
    parts = [
        f"{ticker}: {part}"
        for ticker, note in noted[:_MOST_HOLDINGS]
        for part in note.split(SEPARATOR)
    ]
    if len(noted) > _MOST_HOLDINGS:
        parts.append(Doubt.MORE_HOLDINGS.format(count=len(noted) - _MOST_HOLDINGS))
    return sentence(parts)


def on_idle_days(last_days: np.ndarray, origins: np.ndarray) -> Notes:
    return where(
        last_days < origins,
        lambda i: Doubt.ENDED.format(day=last_days[i], latest=origins[i]),
    )


def on_short_history(counts: Ints, enough: int | Ints) -> Notes:
    return where(counts < enough, lambda i: Doubt.SHORT_HISTORY.format(count=counts[i]))


def on_recent_days(days: pd.DataFrame, rows: Ints) -> Notes:
    """Name what the days up to each row hold that may mislead: repeats, a halt or a large move."""
    dates, spans, moves = days.day.array, days.span.to_numpy(), days.large_move.to_numpy()
    repeated = days.repeated.to_numpy()
    in_a_row = rows - _latest(~repeated, len(days))[rows]
    in_a_month = np.convolve(repeated, np.ones(_MONTH, int))[rows]
    is_unknown, counts = _unknown_moves(days), days.left_out.to_numpy() == 0
    halt = _latest((spans > LONGEST_ORDINARY_SPAN) & ~is_unknown & counts, _MONTH)[rows]
    unknown = _latest(is_unknown, _MONTH)[rows]
    counted = _latest((moves != 0) & counts, _QUARTER)[rows]

    def repeats(i: int) -> str:
        if in_a_month[i] >= _MANY_REPEATS:
            return Doubt.REPEATS.format(count=in_a_month[i], days=_MONTH)
        return Doubt.REPEATS.format(count=in_a_row[i], days=in_a_row[i])

    def large_move(i: int) -> str:
        return Doubt.COUNTED.format(move=np.expm1(moves[counted[i]]), day=dates[counted[i]])

    return joined(
        where((in_a_row >= _MANY_IN_A_ROW) | (in_a_month >= _MANY_REPEATS), repeats),
        where(halt >= 0, lambda i: Doubt.HALT.format(count=spans[halt[i]] - 1, day=dates[halt[i]])),
        where(unknown >= 0, lambda i: Doubt.NO_RETURN.format(day=dates[unknown[i]])),
        where(counted >= 0, large_move),
    )


def on_left_out(
    days: pd.DataFrame, rows: Ints, without: Floats, with_moves: Floats, form: str = ".1%"
) -> Notes:
    """Give the value at risk with the moves that were left out, if it differs or a split is new."""
    dates, moves = days.day.to_numpy(), days.left_out.to_numpy()
    split = _latest(_splits(days), _YEAR)[rows]
    latest = np.where(split >= 0, split, _latest(moves != 0, len(days))[rows])

    def word(i: int) -> str:
        figure = "unknown" if np.isnan(with_moves[i]) else format(with_moves[i], form)
        return Doubt.LEFT_OUT.format(
            move=np.expm1(moves[latest[i]]), day=dates[latest[i]], figure=figure
        )

    return where((split >= 0) | ((latest >= 0) & (with_moves > _MATERIAL * without)), word)


def on_splits(days: pd.DataFrame) -> Notes:
    """Name a move of the last year that was left out, where no figure can be given with it."""
    split = _latest(_splits(days), _YEAR)[-1:]
    day = days.iloc[split[0]]
    return where(split >= 0, lambda _: Doubt.SPLIT.format(move=np.expm1(day.left_out), day=day.day))


def on_losses(days: pd.DataFrame, rows: Ints, horizon: int) -> Notes:
    """Name a move that the loss may lack, among the `horizon` days after each row."""
    dates, moves = days.day.to_numpy(), days.left_out.to_numpy()
    ends = np.minimum(rows + horizon, len(days) - 1)
    split = _latest(_splits(days), horizon)[ends]
    unknown = _latest(_unknown_moves(days), horizon)[ends]

    def left_out(i: int) -> str:
        return Doubt.LOSS_LEFT_OUT.format(move=np.expm1(moves[split[i]]), day=dates[split[i]])

    return joined(
        where(split > rows, left_out),
        where(unknown > rows, lambda i: Doubt.LOSS_UNKNOWN.format(day=dates[unknown[i]])),
    )


def on_fits(found: "Forecasts", refit_days: int) -> Notes:
    fits = np.arange(len(found.origins.rows)) // refit_days * refit_days
    bounds = found.submission.bounds
    return joined(
        where(found.replaced().max(axis=1), lambda _: Doubt.WILD),
        where(
            np.isin(fits, list(bounds)),
            lambda i: Doubt.BOUND.format(bounds=", ".join(bounds[fits[i]])),
        ),
    )


def below_the_default(ratios: Floats) -> Notes:
    """Doubt a named model whose variance is far below the default's, by these ratios."""
    return where(ratios < _FAR_BELOW, lambda i: Doubt.BELOW_DEFAULT.format(times=ratios[i] ** -0.5))


def _unknown_moves(days: pd.DataFrame) -> Mask:
    """Mark the ready-made returns that are missing, or that follow a gap and may not span it."""
    is_known, is_priced = days.daily_return.notna().to_numpy(), days.close.notna().to_numpy()
    return ~is_priced & ((days.span.to_numpy() > 1) | ~is_known) & (is_known.cumsum() > 0)


def _splits(days: pd.DataFrame) -> Mask:
    return (days.left_out.to_numpy() != 0) & (days.large_move.to_numpy() != 0)


def _latest(marked: Mask, memory: int) -> Ints:
    """For each day, the position of the last marked day among the `memory` up to it, or -1."""
    positions = np.arange(len(marked))
    latest = np.maximum.accumulate(np.where(marked, positions, -1))
    return np.where(positions - latest < memory, latest, -1)
