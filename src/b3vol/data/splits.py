"""Large overnight moves, and the evidence that one is a split which the prices still show."""

import numpy as np

from b3vol.common.arrays import Floats, Mask

# This is just short of a 3-for-2 split. A smaller split or bonus cannot be told from a real move.
SMALLEST_SPLIT = 1.4
_USUAL_RATIOS = np.log([1.5, 2, 3, 4, 5, 6, 7, 8])
# Beyond the last usual ratio, the ratios in use lie so close together that any move is near one.
_ALWAYS_A_SPLIT = _USUAL_RATIOS[-1]
# These are in standard deviations of the recent daily returns.
_FAR_FROM_NO_MOVE, _NEAR_A_RATIO = 12, 3
# The limits of "near", as log returns.
_NEAREST, _FARTHEST = 0.03, 0.08
# The share of the move that must remain at the close.
_LEAST_LASTING = 0.5


def looks_like_split(overnight_return: Floats) -> Mask:
    return np.abs(overnight_return) >= np.log(SMALLEST_SPLIT)


def is_split(
    overnight_return: float, daily_return: float, deviation: float, after_halt: bool
) -> bool:
    """Judge a large move, given the standard deviation of the daily returns before it.

    A split lands on a usual ratio, out of the blue, and lasts. A crash lands anywhere, and tends to
    come after restless days or a halt. A wrong opening price is undone by the close.
    """
    if daily_return / overnight_return < _LEAST_LASTING:
        return False
    size = abs(overnight_return)
    tolerance = np.clip(_NEAR_A_RATIO * deviation, _NEAREST, _FARTHEST)
    is_near_ratio = np.abs(size - _USUAL_RATIOS).min() <= tolerance
    is_sudden = size > _FAR_FROM_NO_MOVE * deviation
    return bool(size > _ALWAYS_A_SPLIT or (is_near_ratio and is_sudden and not after_halt))


def describe_split(overnight_return: float) -> str:
    ratio = np.exp(abs(overnight_return))
    verb, kind = ("falls", "split") if overnight_return < 0 else ("rises", "reverse split")
    return f"the price {verb} {ratio:.2f}-fold overnight, like an unadjusted {kind}"
