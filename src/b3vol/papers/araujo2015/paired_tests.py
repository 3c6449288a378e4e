"""Paired tests across days, which answer the paper's questions without its F test."""

from itertools import combinations

import numpy as np
import pandas as pd

from b3vol.data.variants import VARIANTS
from b3vol.inference.paired import holm, mean_test
from b3vol.papers.araujo2015.claims import log_change, size_claim
from b3vol.papers.araujo2015.hypotheses import CHOICES
from b3vol.papers.araujo2015.settings import Settings
from b3vol.report.exhibits import SIMULATED, Exhibits, Table
from b3vol.stages.frames import Results

_EFFECTS = {
    "H02": "the filter",
    "H03": "dropping the first minutes",
    "H04": "dropping the last minutes",
}
_METHOD = (
    "The mean daily log ratio, in per cent, with its Newey-West error. P-values are adjusted by "
    "Holm's method, and need at least 10 days."
)


def paired_tests(ticker: str, values: pd.DataFrame) -> pd.DataFrame:
    """For the three choices, each averaged over the other two; and for all 28 pairs."""
    logs = np.log(values)
    effects = {_EFFECTS[name]: log_change(logs, name) for name in CHOICES}
    pairs = {
        f"{row} / {column}": logs[row] - logs[column] for column, row in combinations(VARIANTS, 2)
    }
    frames = []
    for family, differences in (("effect", effects), ("pair", pairs)):
        frame = pd.DataFrame(
            [vars(mean_test(100 * series.to_numpy())) for series in differences.values()]
        )
        frame = frame.rename(columns={"mean": "change"}).assign(
            holm_p=holm(frame.p_value.to_numpy())
        )
        labels = {
            "ticker": ticker,
            "family": family,
            "comparison": list(differences),
            "days": len(logs),
        }
        frames.append(pd.concat([pd.DataFrame(labels), frame], axis=1))
    return pd.concat(frames)


def add_sound_inference(exhibits: Exhibits, results: Results, study: Settings) -> None:
    paired = results["paired"]
    effects, pairs = (
        paired[paired.family == name].drop(columns="family") for name in ("effect", "pair")
    )
    exhibits.tables += [
        Table(
            "paired_effects",
            effects,
            exhibits.source,
            {"*": ".3f"},
            [_METHOD],
        ),
        Table(
            "paired_tests",
            pairs,
            exhibits.source,
            {"*": ".3f"},
            [_METHOD],
        ),
    ]
    if study.null_days:
        note = (
            "Each rate should be {significance:g}. A placebo filter removes trades at random, as "
            "many as the real one. The paper never compares two days; that row shows how the F "
            "test understates an estimate's error. The chi-square test draws its days from a pool "
            "of {null_days}. The last rows add to those days' differences an effect of mean zero "
            "that persists from day to day (root 0.5) and that five tickers share."
        )
        exhibits.tables.append(
            Table(
                "false_rejections",
                results["false_rejections"],
                SIMULATED,
                {"*": ".3f"},
                [note],
                study.plain(),
            )
        )
        exhibits.claims.append(size_claim(results["false_rejections"], study))
