"""Paired tests across days, which answer the paper's questions without its F test."""

from itertools import combinations

import numpy as np
import pandas as pd

from b3vol.inference.paired import holm, mean_test
from b3vol.papers.araujo2015.hypotheses import CHOICES
from b3vol.papers.araujo2015.settings import Settings
from b3vol.report.claims import by_majority
from b3vol.report.exhibits import SIMULATED, Exhibits, Table
from b3vol.stages.frames import Results
from b3vol.variants import VARIANTS

_EFFECTS = {
    "H02": "the filter",
    "H03": "dropping the first minutes",
    "H04": "dropping the last minutes",
}
_METHOD = (
    "The mean daily log ratio, in per cent, with its Newey-West error. P-values are adjusted by "
    "Holm's method, and need at least 10 days."
)
_EVIDENCE = (
    "True of {agree} of {total} tickers. It changes the variance by {change:+.1f}% on average."
)


def paired_tests(ticker: str, values: pd.DataFrame) -> pd.DataFrame:
    """For the three choices, each averaged over the other two; and for all 28 pairs."""
    logs = np.log(values)
    effects = {
        _EFFECTS[name]: logs[[v for v in VARIANTS if chosen(v)]].mean(axis=1)
        - logs[[v for v in VARIANTS if not chosen(v)]].mean(axis=1)
        for name, chosen in CHOICES.items()
    }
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
            "many as the real one. The tests across days draw their days from a pool of "
            "{null_days}, and swap the two sides at random."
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
    for name, text, differs in (
        ("H03", "Dropping the first minutes lowers the realized variance.", True),
        ("H04", "Dropping the last minutes makes no significant difference.", False),
        ("H02", "The outlier filter makes no significant difference.", False),
    ):
        rows = effects[effects.comparison == _EFFECTS[name]]
        outcomes = [
            None
            if np.isnan(p)
            else (p < study.significance and change < 0)
            if differs
            else p >= study.significance
            for p, change in zip(rows.holm_p, rows.change, strict=True)
        ]
        exhibits.claims.append(
            by_majority(text, outcomes, _EVIDENCE, rows.days.max(), change=rows.change.mean())
        )
