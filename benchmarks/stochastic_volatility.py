"""One fit and the whole sweep, against statsmodels."""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats
from b3vol.data.acquisition.ibovespa import assemble_ibovespa
from b3vol.models.sv.outliers import Outlier
from b3vol.models.sv.qml import fit_sv, log_squares
from b3vol.models.sv.simulate import simulate_sv
from b3vol.models.sv.sweep import sweep_all
from benchmarks.statsmodels_sv import StatsmodelsSv
from benchmarks.timing import Comparison, best_times


def comparisons() -> Iterator[Comparison]:
    name, returns = _series()

    def theirs() -> Floats:
        return StatsmodelsSv(log_squares(returns)).fit(disp=False, return_params=True)

    fit = fit_sv(returns)
    np.testing.assert_allclose([fit.gamma, fit.variance], theirs(), rtol=5e-3)
    ours, baseline, sweep = best_times(
        lambda: fit_sv(returns), theirs, lambda: sweep_all(fit_sv(returns), returns), rounds=5
    )
    yield Comparison(f"One SV fit, {name}", "the same model in statsmodels", ours, baseline, 1 / 30)
    yield Comparison(
        f"The whole outlier sweep, {name}", "one statsmodels fit", sweep, baseline, 100
    )


def _series() -> tuple[str, Floats]:
    if folder := os.environ.get("B3VOL_DATA"):
        with tempfile.TemporaryDirectory() as scratch:
            files = Path(folder, "daily/ipeadata_d.rda"), Path(folder, "daily/ibovespa_diario.csv")
            assemble_ibovespa(*files, joined := Path(scratch, "ibovespa.csv"))
            returns = np.diff(np.log(pd.read_csv(joined).close.to_numpy()))
        return "Ibovespa, 1,424 days", returns - returns.mean()
    outliers = {Outlier(time, "IO"): 3.0 for time in (120, 750, 1020)}
    returns, _ = simulate_sv(np.random.default_rng(1), 1424, 0.98, 0.15, -8, outliers)
    return "1,424 simulated days (B3VOL_DATA is not set)", returns
