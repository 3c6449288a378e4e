"""Paired tests across days, since one day cannot speak for the others."""

import numpy as np
import pandas as pd

from b3vol.inference.paired import holm, mean_test
from b3vol.papers.araujo2017.settings import Settings
from b3vol.report.exhibits import SIMULATED, Exhibits, Table
from b3vol.stages.frames import Results

_KEY = ["ticker", "estimator", "factor", "left", "right"]


def add_sound_inference(exhibits: Exhibits, results: Results, study: Settings) -> None:
    rows = []
    for key, days in results["comparisons"].groupby(_KEY, sort=False):
        changes = 100 * np.log(days.left_mean / days.right_mean).dropna().to_numpy()
        rows.append((*key, len(changes), *vars(mean_test(changes)).values()))
    tests = pd.DataFrame(rows, columns=[*_KEY, "days", "change", "error", "p_value"])
    tests["holm_p"] = tests.groupby("ticker").p_value.transform(holm)
    note = (
        "The mean daily log ratio of left to right, in per cent, with its Newey-West error. "
        "P-values are adjusted by Holm's method, and need at least 10 days."
    )
    exhibits.tables.append(
        Table(
            "paired_tests",
            tests.drop(columns="factor"),
            exhibits.source,
            {"*": ".3f"},
            [note],
        )
    )
    if study.null_days:
        note = "For RCov. Each rate should be {level:g}. A placebo filter removes trades at random."
        facts = {"level": round(1 - study.bootstrap.confidence, 6)}
        exhibits.tables.append(
            Table(
                "false_rejections",
                results["false_rejections"],
                SIMULATED,
                {"*": ".3f"},
                [note],
                facts,
            )
        )
