"""Chapter 3: the estimator's distribution and the coverage of Ruiz's intervals."""

from contextlib import suppress

import numpy as np
import pandas as pd

from b3vol.common.progress import progress
from b3vol.common.seeds import stream
from b3vol.errors import NotEstimable
from b3vol.models.sv import NOISE_MEAN
from b3vol.models.sv.intervals import standard_errors
from b3vol.models.sv.qml import fit_sv
from b3vol.models.sv.simulate import simulate_sv
from b3vol.papers.fukui2000.designs import DESIGNS, ESTIMATION_DESIGNS
from b3vol.papers.fukui2000.settings import Settings
from b3vol.stages.frames import Frames, Inputs


def run(inputs: Inputs, study: Settings, count: int) -> Frames:
    rows = []
    for design, length in ESTIMATION_DESIGNS:
        gamma, deviation = DESIGNS[design]
        rng = stream(study.seed or 0, "estimation", design, length)
        for _ in progress(range(count), f"{design}, {length} days"):
            # The design's alpha of zero is the level of ln r². Any other level would be split
            # between the two states in the fits that end at gamma = 1.
            returns, _volatility = simulate_sv(rng, length, gamma, deviation, -NOISE_MEAN)
            # As in the thesis, the search starts from the truth.
            truth = gamma, deviation**2
            fit = fit_sv(returns, start=study.start_state, guess=truth, noise=study.noise_variance)
            # Each estimate's distance from the truth, in its standard errors.
            misses = np.full(2, np.nan)
            with suppress(NotEstimable):
                misses = np.abs(np.array([fit.gamma, fit.variance]) - truth) / standard_errors(fit)
            estimates = fit.gamma, np.sqrt(fit.variance), fit.psi, fit.omega, fit.alpha
            rows.append((design, length, fit.convergence, *estimates, *misses))
    names = ["gamma", "deviation", "psi", "omega", "alpha", "gamma_miss", "variance_miss"]
    return {"estimation": pd.DataFrame(rows, columns=["design", "length", "convergence", *names])}
