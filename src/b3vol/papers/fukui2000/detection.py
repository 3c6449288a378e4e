"""False alarms and power of the thesis's sweep and of the exact test, on the same series."""

from collections.abc import Collection
from contextlib import suppress

import pandas as pd

from b3vol.common.progress import progress
from b3vol.common.seeds import stream
from b3vol.errors import NotEstimable, check_choice
from b3vol.models.sv.exact import sweep_exact
from b3vol.models.sv.outliers import Outlier
from b3vol.models.sv.qml import CRITERIA, fit_sv
from b3vol.models.sv.simulate import simulate_sv
from b3vol.models.sv.sweep import select_by, sweep_all
from b3vol.papers.fukui2000.designs import DESIGNS, EXAMPLE_OUTLIERS, LENGTH
from b3vol.papers.fukui2000.settings import SCENARIOS, Settings
from b3vol.stages.frames import Frames, Inputs

# An AO counts as found on its own day, and an IO within this many days of it.
IO_LEEWAY = 10
_SCORES = ["hit", "false_alarms", "false_aos"]


def run(inputs: Inputs, study: Settings, scenario: str, count: int) -> Frames:
    """Simulate series with the example's first outlier of the `scenario`'s kind, or with none."""
    check_choice("scenario", scenario, SCENARIOS)
    planted = dict([pair for pair in EXAMPLE_OUTLIERS.items() if pair[0].kind == scenario][:1])
    rng = stream(study.seed or 0, "detection", scenario)
    rows, first_sweeps = [], []
    for _ in progress(range(count), f"detection, {scenario}"):
        returns, _volatility = simulate_sv(rng, LENGTH, *DESIGNS["theta1"], outliers=planted)
        fit = fit_sv(returns, start=study.start_state, noise=study.noise_variance)
        sweeps = sweep_all(fit, returns, study.cutoff, study.neighbourhood)
        final = sweeps[-1].fit
        rows.append((scenario, "thesis", *score(final.outliers, planted), final.gamma == 1))
        with suppress(NotEstimable):
            exact = sweep_exact(returns, study.significance).final
            rows.append((scenario, "exact", *score(exact.sizes, planted), exact.gamma == 1))
        first_sweeps += [
            (scenario, name, *score(select_by(sweeps[0], name, study.neighbourhood), planted))
            for name in CRITERIA
        ]
    return {
        "detection": pd.DataFrame(rows, columns=["planted", "procedure", *_SCORES, "gamma_one"]),
        "first_sweeps": pd.DataFrame(first_sweeps, columns=["planted", "criterion", *_SCORES]),
    }


def score(found: Collection[Outlier], planted: Collection[Outlier]) -> tuple[bool, int, int]:
    """Whether the planted outlier was found, the false alarms, and the AOs among them."""
    hit = any(
        kind == true.kind and abs(time - true.time) <= (IO_LEEWAY if kind == "IO" else 0)
        for time, kind in found
        for true in planted
    )
    return hit, len(found) - hit, sum(o.kind == "AO" and o not in planted for o in found)
