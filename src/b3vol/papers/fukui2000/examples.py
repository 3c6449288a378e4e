"""The two example series: one without outliers and one with three."""

import pandas as pd

from b3vol.common.seeds import stream
from b3vol.common.warning_log import WarningLog
from b3vol.models.sv import NOISE_MEAN
from b3vol.models.sv.qml import refit
from b3vol.models.sv.simulate import simulate_sv
from b3vol.papers.fukui2000.designs import DESIGNS, EXAMPLE_ALPHA, EXAMPLE_OUTLIERS, LENGTH
from b3vol.papers.fukui2000.procedure import apply_procedure, centred, estimates
from b3vol.papers.fukui2000.settings import Settings
from b3vol.stages.frames import Frames, Inputs


def run(inputs: Inputs, study: Settings) -> Frames:
    frames: Frames = {}
    days = [str(day) for day in range(1, LENGTH + 1)]
    for number, outliers in ((1, {}), (2, EXAMPLE_OUTLIERS)):
        rng = stream(study.seed or 0, "example", number)
        returns, truth = simulate_sv(
            rng, LENGTH, *DESIGNS["theta1"], EXAMPLE_ALPHA - NOISE_MEAN, outliers
        )
        found, plain, _final = apply_procedure(days, returns, study, (), WarningLog())
        found["daily"]["truth"] = truth
        if outliers:
            planted = estimates(refit(plain, outliers), "planted", days, centred(returns, study))
            found["estimates"] = pd.concat([found["estimates"], planted], ignore_index=True)
        frames |= {f"example_{number}_{name}": frame for name, frame in found.items()}
    return frames
