"""Overnight moves that look like an unadjusted split."""

import numpy as np

from b3vol.common.arrays import Floats, Mask

# This is just short of a 3-for-2 split. The registered stocks' worst true gap, in 2020, is 1.3.
SMALLEST_SPLIT = 1.4


def looks_like_split(overnight_return: Floats) -> Mask:
    return np.abs(overnight_return) >= np.log(SMALLEST_SPLIT)


def describe_split(overnight_return: float) -> str:
    ratio = np.exp(abs(overnight_return))
    verb, kind = ("falls", "split") if overnight_return < 0 else ("rises", "reverse split")
    return f"the price {verb} {ratio:.2f}-fold overnight, like an unadjusted {kind}"
