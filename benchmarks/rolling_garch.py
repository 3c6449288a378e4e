"""GARCH(1,1) fitted again on each of 300 days, against a loop over `arch`."""

from collections.abc import Iterator
from time import process_time

import numpy as np
import pandas as pd
from arch import arch_model

from b3vol.common.arrays import Floats
from b3vol.forecasting.rolling import rolling_forecasts
from b3vol.models.garch import fit_garch
from benchmarks.timing import Comparison

ORIGINS = WINDOW = 300


def comparisons() -> Iterator[Comparison]:
    returns = _returns()
    windows = [returns[end - WINDOW : end] for end in range(WINDOW, len(returns))]

    def theirs(window: Floats) -> float:
        return arch_model(window, mean="zero", rescale=False).fit(disp="off").loglikelihood

    # Processor time, which other work on the machine disturbs less. Both sides start warm.
    theirs(windows[0])
    start = process_time()
    reached = [theirs(window) for window in windows]
    baseline, ours = process_time() - start, []
    for _ in range(4):
        start = process_time()
        rolling_forecasts(pd.DataFrame({"return": returns}), "garch", WINDOW).variances()
        ours.append(process_time() - start)

    fit = None
    for window, likelihood in zip(windows, reached, strict=True):
        fit = fit_garch(window, guess=fit)
        assert fit.log_likelihood > likelihood - 1e-5
    work = f"Rolling GARCH(1,1), {ORIGINS} origins"
    yield Comparison(work, "a loop over `arch`", float(np.median(ours[1:])), baseline, 1 / 20)


def _returns() -> Floats:
    """In per cent, as `arch` prefers, and with heavy tails."""
    shocks = np.random.default_rng(1).standard_t(8, WINDOW + ORIGINS) * np.sqrt(6 / 8)
    variance, returns = 2.0, []
    for shock in shocks:
        returns.append(np.sqrt(variance) * shock)
        variance = 0.1 + 0.1 * returns[-1] ** 2 + 0.85 * variance
    return np.array(returns)
