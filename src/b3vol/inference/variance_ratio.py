"""The F test for the ratio of two variances."""

from typing import Literal, get_args

import numpy as np
from scipy.special import fdtr, fdtrc

from b3vol.common.arrays import Floats
from b3vol.errors import check_choice

Alternative = Literal["two-sided", "greater", "larger-over-smaller"]


def f_test(
    numerator: Floats,
    numerator_size: Floats,
    denominator: Floats,
    denominator_size: Floats,
    alternative: Alternative = "two-sided",
) -> Floats:
    """Give the p-values of numerator / denominator on (size - 1, size - 1) degrees of freedom.

    `larger-over-smaller` is a one-sided test in whichever direction the data point.
    """
    check_choice("alternative", alternative, get_args(Alternative))
    arguments = (numerator_size - 1, denominator_size - 1, numerator / denominator)
    upper = fdtrc(*arguments)
    if alternative == "greater":
        return upper
    nearer = np.minimum(upper, fdtr(*arguments))
    return 2 * nearer if alternative == "two-sided" else nearer
