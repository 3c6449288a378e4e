"""The paper's tables as margins of each day's grid of estimates, in variance × 100."""

import pandas as pd

from b3vol.papers.araujo2017.settings import Settings
from b3vol.report.exhibits import Exhibits, Source, Table
from b3vol.stages.estimate import ON_GRID
from b3vol.stages.frames import Results
from b3vol.stages.measures import MANY_ZEROS

PRINTED_RULES = ("med", "logvol", "mean", "vol", "maxvol", "last")
_KEY = ["ticker", "day"]
_LIMITS = [
    "lower",
    "upper",
    "significant",
    "block_lower",
    "block_upper",
    "block_significant",
    "holm_p",
]
_BOOTSTRAPS = (
    "Daily variance × 100, averaged over the other choices. Limits cover {confidence:.0%}, from "
    "{draws} draws. The first pair resamples the grid's cells as two samples; the block pair "
    "resamples {block_minutes:g}-minute blocks of the day, the same for both sides. Its "
    "p-value is adjusted, by Holm's method, for all of that day's comparisons."
)
_ZEROS = (
    "Zero returns pull rOWCov down, and some grids here have up to {zeros:.0%} of them: "
    "see the table of days."
)


def case_tables(
    case: str,
    names: tuple[str, str, str],
    days: pd.DataFrame,
    results: Results,
    study: Settings,
    label: str,
    whole: Source,
) -> list[Table]:
    """The three tables of the rising or of the falling days."""
    comparisons, measures = (
        days[_KEY].merge(results[name]) for name in ("comparisons", "measures")
    )
    source = Source.of(label, days.ticker, days.day) if len(days) else whole
    facts = {
        **study.bootstrap.plain(),
        "zeros": days.zero_share.max(),
        "minutes": study.minutes,
        "case": case,
    }
    warnings = [_ZEROS] if facts["zeros"] >= MANY_ZEROS else []
    if days.empty:
        warnings = ["The sample has no such day."]
    contents = (
        (
            _contrast(comparisons, "variant", "untreated", "treated"),
            _BOOTSTRAPS,
        ),
        (
            _contrast(comparisons, "scheme", "interval", "minute"),
            _BOOTSTRAPS,
        ),
        (
            _by_rule(measures),
            "Variance × 100 on a {minutes:g}-minute grid, averaged over treatment and timing.",
        ),
    )
    return [
        Table(name, frame, source, {"*": ".5f"}, [note, *warnings], facts)
        for name, (frame, note) in zip(names, contents, strict=True)
    ]


def add_day_tables(
    exhibits: Exhibits, results: Results, shown: pd.DataFrame, study: Settings
) -> None:
    """The numbers that the paper gives in its text, and the long tables behind all the others."""
    source = exhibits.source
    exhibits.tables += [
        Table(
            "days",
            results["days"],
            source,
            {"change": ".2f", "last_price": ".2f", "zero_share": ".2f"},
            [
                "Change: per cent from the session's first trade to its last. Zero share: the "
                "largest share of zero returns on any of the day's grids."
            ],
        ),
        Table(
            "significant_pairs",
            pair_counts(shown[_KEY].merge(results["comparisons"])),
            source,
            {"*": ".0f"},
            ["By the bootstrap of cells, and by the paired block bootstrap."],
        ),
    ]
    exhibits.series += [Table(name, results[name], source) for name in study.series()]


def pair_counts(comparisons: pd.DataFrame) -> pd.DataFrame:
    groups = comparisons[comparisons.factor == "rule"].groupby([*_KEY, "estimator"], sort=False)
    counts = groups[["significant", "block_significant"]].sum(skipna=False)
    return counts.assign(reason=groups.reason.max()).reset_index()


def _contrast(comparisons: pd.DataFrame, factor: str, left: str, right: str) -> pd.DataFrame:
    frame = comparisons[comparisons.factor == factor]
    frame = frame.rename(columns={"left_mean": left, "right_mean": right})
    frame = frame[[*_KEY, "estimator", left, right, "difference", *_LIMITS, "reason"]]
    frame = frame.astype({name: "boolean" for name in _LIMITS if name.endswith("significant")})
    frame[frame.select_dtypes(float).columns.drop("holm_p")] *= 100
    return frame


def _by_rule(measures: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for (ticker, day), cells in measures.groupby(_KEY, sort=False):
        means = 100 * cells.groupby(["rule", "estimator"]).value.mean(skipna=False)
        reasons = cells.groupby("rule").reason.max()
        rows += [
            (ticker, day, rule, *(means[rule, name] for name in ON_GRID), reasons[rule])
            for rule in PRINTED_RULES
        ]
    return pd.DataFrame(rows, columns=[*_KEY, "rule", *ON_GRID, "reason"])
