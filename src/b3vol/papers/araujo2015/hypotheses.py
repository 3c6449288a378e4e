"""The four chi-square tests, from the counts of significant days between pairs of variants."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import combinations

import numpy as np
import pandas as pd

from b3vol.data.variants import VARIANTS, drops_first, drops_last, is_treated
from b3vol.errors import NotEstimable
from b3vol.inference.classical import ChiSquare, goodness_of_fit, independence

# The days with a significant difference, by (row, column). The row is the later variant.
Counts = Mapping[tuple[str, str], float]

CHOICES: dict[str, Callable[[str], bool]] = {
    "H02": is_treated,
    "H03": drops_first,
    "H04": drops_last,
}
_SMALL_EXPECTED_COUNT = 5
_COLUMNS = [
    *("hypothesis", "chi_square", "degrees", "p_value", "rejected", "small_counts"),
    *("homogeneity", "homogeneity_p", "reason"),
]


def pairs_within(hypothesis: str, side: bool) -> list[tuple[str, str]]:
    """The six pairs among the four variants on one side of a choice, row by row."""
    variants = [variant for variant in VARIANTS if CHOICES[hypothesis](variant) == side]
    return sorted((row, column) for column, row in combinations(variants, 2))


def chi_square_tests(counts: Counts, degrees: int, significance: float) -> pd.DataFrame:
    """The four tests as published, and for H02 to H04 also a 2 x 6 test of homogeneity."""
    block = np.array([[counts[row, column] for column in VARIANTS[:4]] for row in VARIANTS[4:]])
    rows = [{"hypothesis": "H01", **_outcome(partial(independence, block), significance)}]
    for hypothesis in CHOICES:
        sides = np.array(
            [[counts[p] for p in pairs_within(hypothesis, side)] for side in (False, True)]
        )
        published = _outcome(partial(goodness_of_fit, sides[1], sides[0], degrees), significance)
        table_test = _outcome(partial(independence, sides), significance)
        ours = {"homogeneity": table_test["chi_square"], "homogeneity_p": table_test["p_value"]}
        rows.append({"hypothesis": hypothesis, **published, **ours})
    nullable = {"degrees": "Int64", "rejected": "boolean", "small_counts": "boolean"}
    return pd.DataFrame(rows, columns=_COLUMNS).astype(nullable)


def _outcome(test: Callable[[], ChiSquare], significance: float) -> dict[str, object]:
    try:
        result = test()
    except NotEstimable as reason:
        return {"chi_square": np.nan, "p_value": np.nan, "reason": str(reason)}
    return {
        "chi_square": result.statistic,
        "degrees": result.degrees,
        "p_value": result.p_value,
        "rejected": result.p_value < significance,
        "small_counts": result.smallest_expected < _SMALL_EXPECTED_COUNT,
        "reason": "",
    }
