"""The daily F tests between the eight variants."""

from itertools import combinations

import numpy as np
import pandas as pd

from b3vol.data.variants import VARIANTS
from b3vol.inference.describe import moments
from b3vol.inference.variance_ratio import f_test
from b3vol.papers.araujo2015.paired_tests import paired_tests
from b3vol.papers.araujo2015.settings import Settings
from b3vol.stages.frames import Frames, Inputs


def run(inputs: Inputs, study: Settings) -> Frames:
    return compare_variants(inputs.frame("estimate"), study)


def compare_variants(measures: pd.DataFrame, study: Settings) -> Frames:
    summary, pairs, paired = [], [], []
    for ticker, rows in measures.groupby("ticker", sort=False):
        values = rows.pivot(index="day", columns="variant", values="value")
        # Every series and pair rests on the same days: those with all eight estimates.
        complete = values.dropna().index
        values = values.loc[complete]
        trades = rows.pivot(index="day", columns="variant", values="trades").loc[complete]
        reason = "" if len(complete) else f"{ticker} has no day with all eight estimates"
        for variant in VARIANTS:
            shape = moments(values[variant].to_numpy(), study.kurtosis == "excess")
            sizes = {"days": len(complete), "trades": trades[variant].mean()}
            summary.append(
                {"ticker": ticker, "variant": variant, **sizes, **shape, "reason": reason}
            )
        paired.append(paired_tests(ticker, values))
        for column, row in combinations(VARIANTS, 2):
            samples = (
                frame[name].to_numpy() for name in (column, row) for frame in (values, trades)
            )
            top, top_size, bottom, bottom_size = samples
            p_values = f_test(top, top_size, bottom, bottom_size, study.alternative)
            count = float(np.sum(p_values < study.significance)) if len(complete) else np.nan
            pairs.append((ticker, row, column, count, (values[column] / values[row] - 1).mean()))
    return {
        "measures": measures[["ticker", "day", "variant", "trades", "value", "reason"]],
        "paired": pd.concat(paired, ignore_index=True),
        "summary": pd.DataFrame(summary),
        "pairs": pd.DataFrame(pairs, columns=["ticker", "row", "column", "count", "difference"]),
    }
