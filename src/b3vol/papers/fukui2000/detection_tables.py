"""False alarms and power: of the two procedures, and of the three criteria."""

import numpy as np
import pandas as pd

from b3vol.papers.fukui2000.detection import IO_LEEWAY
from b3vol.report.exhibits import Exhibits, Source
from b3vol.stages.frames import Results

_SOURCE = Source("simulated", "the stochastic volatility model")
_NOTES = (
    "Series of 1,000 days from theta1, with one outlier as in the second example: an AO of about "
    "five deviations or an IO of 3. Power is the share in which it is found with the right kind, "
    "an IO within {leeway} days. False alarms, and those that are additive, count per series.",
    "A share has a standard error of at most {error:.2f}.",
    "The sweep is applied mechanically: every trial that passes is accepted. The thesis passes "
    "over some, and asks for a real-world cause for each outlier.",
)


def add_detection_tables(exhibits: Exhibits, results: Results) -> None:
    procedures = _rates(results["detection"], "procedure", ends_at_gamma_one=("gamma_one", "mean"))
    criteria = _rates(results["first_sweeps"], "criterion")
    for name, frame in (("detection", procedures), ("criteria_detection", criteria)):
        facts = {"leeway": IO_LEEWAY, "error": 0.5 / np.sqrt(frame.series.min())}
        exhibits.add_table(name, frame, {"*": ".3f"}, *_NOTES, source=_SOURCE, **facts)


def _rates(runs: pd.DataFrame, method: str, **more: tuple[str, str]) -> pd.DataFrame:
    groups = runs.assign(alarm=runs.false_alarms > 0).groupby(["planted", method], sort=False)
    frame = groups.agg(
        series=("hit", "size"),
        power=("hit", "mean"),
        any_false_alarm=("alarm", "mean"),
        false_alarms=("false_alarms", "mean"),
        of_which_additive=("false_aos", "mean"),
        **more,
    ).reset_index()
    return frame.assign(power=frame.power.mask(frame.planted == "none"))
