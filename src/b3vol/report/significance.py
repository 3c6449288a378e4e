"""Paired comparisons across days, and how often tests reject when nothing differs."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from b3vol.inference.effects import Effect, pooled_mean
from b3vol.inference.paired import holm, mean_test


def mean_change(rows: pd.DataFrame) -> Effect:
    """The mean of the daily log ratios in the column `change`, as a change in per cent."""
    return pooled_mean(rows.change, rows.day).as_percent_of_log()


def paired_tests(log_ratios: Mapping[Any, pd.Series], keys: Sequence[str]) -> pd.DataFrame:
    """Test that each series of daily log ratios has mean zero, as one family for Holm's method."""
    rows = []
    for key, series in log_ratios.items():
        changes = 100 * series.dropna().to_numpy()
        test = mean_test(changes)
        rows.append((*key, len(changes), test.mean, test.error, test.p_value))
    table = pd.DataFrame(rows, columns=[*keys, "days", "change", "error", "p_value"])
    return table.assign(holm_p=holm(table.p_value.to_numpy()))


def rejection_rates(rejections: Mapping[tuple[str, str], ArrayLike]) -> pd.DataFrame:
    """A row for each test and what it compares, from whether each trial rejected."""
    rows = [
        (test, compares, np.size(trials), pd.Series(trials, dtype=float).mean())
        for (test, compares), trials in rejections.items()
    ]
    return pd.DataFrame(rows, columns=["test", "compares", "trials", "rejection_rate"])
