"""The moves from each close to the next open, corrected for the actions that the prices lack."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from b3vol.common.arrays import Floats, Mask
from b3vol.common.warning_log import WarningLog
from b3vol.data.actions import Action, Actions
from b3vol.data.splits import looks_like_split
from b3vol.data.tickers import canonical
from b3vol.data.units import usual_deviation

# Log likelihood ratios. The first, three standard deviations, overrules what is said of the prices.
# Beyond the second, a split is judged alone, and not with the ticker's other splits.
_OVERRULING, _DECISIVE = 4.5, 20
_LEAST_DEVIATION, _DEVIATION_IF_UNKNOWN = 0.01, 0.02


class Gaps(NamedTuple):
    """Each array has an entry for the move into each day.

    `corrections` are to be added to its log return, and `sizes` are the corrected log gaps. `large`
    marks those like a split that no action explains. If the prices `are_adjusted`, those are real.
    """

    corrections: Floats
    sizes: Floats
    large: Mask
    are_adjusted: bool


def overnight_gaps(
    ticker: str,
    days: Sequence[date],
    prices: tuple[Floats, Floats],
    adjusted_for: Iterable[str],
    actions: Actions,
    warnings: WarningLog,
) -> Gaps:
    """Judge one ticker's days by their `prices`, the opens and the closes. An open may be NaN."""
    opens, closes = prices
    raw = np.append(np.nan, np.log(np.where(np.isnan(opens), closes, opens)[1:] / closes[:-1]))
    # Days from files that disagree count as of unknown adjustment.
    state, *others = set(adjusted_for)
    state = "" if others else state
    own = actions.by_ticker.get(canonical(ticker), [])
    if own and state != "nothing":
        due = _still_due(own, days, raw, state)
        if included := _count(own, days) - _count(due, days):
            text = f"the prices are adjusted already for {included:,} of the splits and dividends"
            warnings.add(ticker, f"{text} in `actions`, which are not applied again")
        if state and (shown := [a.day for a in due if a.ratio != 1]):
            text = f"the prices are said to be adjusted, but seem to show the split of {shown[-1]}"
            warnings.add(ticker, f"{text} in `actions`, so that move is not taken for real")
        actions = Actions(actions.label, {canonical(ticker): due})
    corrections = actions.corrections(ticker, days, closes)
    large = looks_like_split(raw + corrections)
    for i in np.flatnonzero(large).tolist():
        large[i] = not actions.confirms(ticker, days[i - 1], days[i])
    return Gaps(corrections, raw + corrections, large, state in ("splits", "everything"))


def _still_due(
    actions: list[Action], days: Sequence[date], gaps: Floats, adjusted_for: str
) -> list[Action]:
    """Return the splits and dividends that the prices do not include yet."""
    splits = [a for a in actions if a.ratio != 1 and days[0] < a.day <= days[-1]]
    scores = _split_scores(splits, days, gaps)
    needed = _OVERRULING if adjusted_for else -_OVERRULING
    pooled = scores.sum()
    verdicts = np.where(abs(scores) > _DECISIVE, scores, pooled) > needed
    included = [split for split, shows in zip(splits, verdicts, strict=True) if not shows]
    has_dividends = adjusted_for == "everything" and pooled <= needed
    due = []
    for action in actions:
        # Prices that include a later split are in its shares, and so the dividend must be.
        shares = np.prod([split.ratio for split in included if split.day >= action.day])
        dividend = 0.0 if has_dividends else float(action.dividend / shares)
        ratio = 1.0 if action in included else action.ratio
        is_confirmation = (action.dividend, action.ratio) == (0, 1)
        if dividend or ratio != 1 or is_confirmation:
            due.append(Action(action.day, dividend, ratio))
    return due


def _count(actions: list[Action], days: Sequence[date]) -> int:
    """Count the splits and the dividends that fall within the days."""
    return sum((a.ratio != 1) + (a.dividend > 0) for a in actions if days[0] < a.day <= days[-1])


def _split_scores(splits: list[Action], days: Sequence[date], gaps: Floats) -> Floats:
    """Give each split's log likelihood ratio, of prices that show it to prices that include it."""
    places = np.array([bisect_left(days, split.day) for split in splits], dtype=int)
    deviation = usual_deviation(np.delete(gaps, places))
    deviation = _DEVIATION_IF_UNKNOWN if np.isnan(deviation) else max(deviation, _LEAST_DEVIATION)
    # Several splits may fall into one gap in the data.
    sizes = np.bincount(places, np.log([split.ratio for split in splits]), len(days))[places]
    return np.nan_to_num(gaps[places] ** 2 - (gaps[places] + sizes) ** 2) / (2 * deviation**2)
