"""False alarms and power of the thesis's sweep and of the exact test, on the same series."""

from contextlib import suppress

import pandas as pd

from b3vol.errors import NotEstimable
from b3vol.models.sv.exact import sweep_exact
from b3vol.models.sv.qml import fit_sv
from b3vol.models.sv.simulate import simulate_sv
from b3vol.models.sv.sweep import sweep_all
from b3vol.papers.fukui2000.designs import DESIGNS, EXAMPLE_OUTLIERS, LENGTH
from b3vol.papers.fukui2000.settings import Settings
from b3vol.progress import progress
from b3vol.seeds import stream
from b3vol.stages.frames import Frames, Inputs

# An AO counts as found on its own day, and an IO within this many days of it.
IO_LEEWAY = 10


def run(inputs: Inputs, study: Settings, scenario: str, count: int) -> Frames:
    planted = dict([pair for pair in EXAMPLE_OUTLIERS.items() if pair[0].kind == scenario][:1])
    rng, rows = stream(study.seed or 0, "detection", scenario), []
    for _ in progress(range(count), f"detection, {scenario}"):
        returns, _volatility = simulate_sv(rng, LENGTH, *DESIGNS["theta1"], outliers=planted)
        fit = fit_sv(returns, start=study.start_state)
        found = {
            "thesis": sweep_all(fit, returns, study.cutoff, study.neighbourhood)[-1].fit.outliers
        }
        with suppress(NotEstimable):
            found["exact"] = tuple(sweep_exact(returns, study.significance).final.sizes)
        for procedure, outliers in found.items():
            hit = any(
                kind == true.kind and abs(time - true.time) <= IO_LEEWAY * (kind == "IO")
                for time, kind in outliers
                for true in planted
            )
            rows.append(
                (
                    scenario,
                    procedure,
                    hit,
                    len(outliers) - hit,
                    sum(o.kind == "AO" and o not in planted for o in outliers),
                )
            )
    return {
        "detection": pd.DataFrame(
            rows, columns=["planted", "procedure", "hit", "false_alarms", "false_aos"]
        )
    }
