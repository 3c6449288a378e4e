"""The paper's three regularities, and its verdict on realized volatility."""

import numpy as np
import pandas as pd

from b3vol.papers.carvalho2003.settings import Settings
from b3vol.report.claims import Claim, by_majority, improvement
from b3vol.stages.frames import Results

_NORMAL = "{agree} of {total} tickers pass Lilliefors's test."


def claims(results: Results, study: Settings) -> list[Claim]:
    sizes, shapes, memory = results["sizes"], results["distributions"], results["memory"]
    days = int(sizes.days.max())

    def normal(series: str) -> list[bool | None]:
        p_values = shapes.lilliefors_p[shapes.series == series]
        return [None if np.isnan(p) else p >= study.significance for p in p_values]

    # Local Whittle's standard error is 1 / (2 sqrt m).
    significant = memory.whittle > 1.96 / (2 * np.sqrt(sizes.days**study.bandwidth))
    long = [
        None if np.isnan(d) else found for d, found in zip(memory.whittle, significant, strict=True)
    ]
    tests = results["backtests"].set_index("ticker")
    realized, garch = (tests[tests.model == model] for model in ("realized", "garch"))
    nominal = 100 * (1 - study.confidence)
    worse: pd.Series = (realized.exceeded - nominal).abs() - (garch.exceeded - nominal).abs()
    return [
        by_majority(
            "Returns over realized volatility are about normal.",
            normal("standardised"),
            _NORMAL,
            days,
        ),
        by_majority(
            "Log realized volatility is about normal.", normal("log_volatility"), _NORMAL, days
        ),
        by_majority(
            "Log realized volatility has long memory.",
            long,
            "d is significantly positive for {agree} of {total} tickers, and averages {d:.2f}.",
            days,
            d=memory.whittle.mean(),
        ),
        by_majority(
            "Intervals from realized volatility cover worse than GARCH's.",
            map(improvement, worse, realized.kupiec_p),
            "Out of sample {realized:.1f}% of returns fall outside them, against {garch:.1f}%. "
            "They are worse, and fail Kupiec's test, for {agree} of {total} tickers.",
            int(tests.days.max()),
            realized=realized.exceeded.mean(),
            garch=garch.exceeded.mean(),
        ),
    ]
