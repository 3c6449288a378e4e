"""Chapter 4: the auxiliary residuals' statistics when the parameters are known."""

import numpy as np
import pandas as pd

from b3vol.common.seeds import stream
from b3vol.models.sv.qml import known_states, log_squares
from b3vol.models.sv.residuals import (
    auxiliary_residuals,
    lomnicki,
    moving_average_root,
    structural_deviations,
)
from b3vol.models.sv.simulate import simulate_sv
from b3vol.papers.fukui2000.designs import DESIGNS, LENGTH
from b3vol.papers.fukui2000.settings import Settings
from b3vol.stages.frames import Frames, Inputs

STATISTICS = ("S", "K", "maximum", "largest_absolute", "N", "largest_by_date")


def run(inputs: Inputs, study: Settings, count: int) -> Frames:
    rows = []
    start, noise = study.start_state, study.noise_variance
    for design, (gamma, deviation) in DESIGNS.items():
        rng = stream(study.seed or 0, "residuals", design)
        # The transformed irregular takes the return's sign, which leaves it uncorrelated.
        roots = {"irregular": 0.0, "structural": moving_average_root(gamma, deviation**2, noise)}
        by_date = structural_deviations(LENGTH, gamma, deviation**2, start, noise)
        for _ in range(count):
            returns, _volatility = simulate_sv(rng, LENGTH, gamma, deviation)
            states = known_states(log_squares(returns), gamma, deviation**2, start, noise)
            dated = {
                "irregular": np.nan,
                "structural": np.nanmax(np.abs(states.structural) / by_date),
            }
            residuals = auxiliary_residuals(states, returns)
            for kind, root in roots.items():
                values = getattr(residuals, kind)
                shape = lomnicki(values, root)
                scores = values / values.std()
                extremes = scores.max(), np.abs(scores).max()
                rows.append(
                    (design, kind, shape["S"], shape["K"], *extremes, shape["N"], dated[kind])
                )
    columns = ["design", "residual", *STATISTICS]
    return {"residual_statistics": pd.DataFrame(rows, columns=columns)}
