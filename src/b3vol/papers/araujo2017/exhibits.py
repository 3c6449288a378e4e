"""Tables 1 to 4 and 6 to 8, and Figures 1 and 2. The paper has no Table 5.

The paper shows one rising and one falling day, and so do Tables 2 to 8 for each ticker: the paper's
own, or else the strongest. A few days are all shown. A sample that moves one way only is split at
its median change.
"""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from b3vol.data.days import Day, Selection
from b3vol.papers.araujo2017.example import add_example
from b3vol.papers.araujo2017.figures import draw_day
from b3vol.papers.araujo2017.paired_tests import add_sound_inference
from b3vol.papers.araujo2017.settings import Settings
from b3vol.papers.araujo2017.summary import add_summary
from b3vol.papers.araujo2017.tables import add_day_tables, case_tables, pair_counts
from b3vol.report.exhibits import Exhibits, Plot, Source, Table, Value, cell_values
from b3vol.report.ledger import read_published
from b3vol.report.panels import draw_absence
from b3vol.stages.frames import Results

PAPER_TICKER = "PETR4"
_FEW_DAYS = 5
# Both bootstraps err, the paper's and ours: three deviations of the difference between them.
_MONTE_CARLO_MARGIN = 3 * np.sqrt(2)


@dataclass(frozen=True)
class Case:
    name: str
    paper_day: str
    tables: tuple[str, str, str]
    figure: str
    single: str


CASES = (
    Case("rising", "2013-03-06", ("table_02", "table_03", "table_04"), "figure_01", "a rising day"),
    Case(
        "falling", "2014-05-08", ("table_06", "table_07", "table_08"), "figure_02", "a falling day"
    ),
)


def build(results: Results, study: Settings, label: str) -> Exhibits:
    days = results["days"]
    cases, names = _cases(days.change)
    days.insert(2, "case", cases)
    source = Source.of(label, days.ticker, days.day)
    exhibits = Exhibits(source, read_published(Path(__file__).with_name("published.csv")))
    shown = _shown(days)
    add_day_tables(exhibits, results, shown, study)
    add_summary(exhibits, results["comparisons"], study)
    add_example(exhibits)
    add_sound_inference(exhibits, results, study)
    for case in CASES:
        chosen = shown[shown.case == case.name]
        plain = names[case.name] == f"{case.name} days"
        title = case.single if plain and len(shown) < len(days) else names[case.name]
        tables = case_tables(title, case.tables, chosen, results, study, label, source)
        exhibits.tables += tables
        if chosen.empty:
            exhibits.plots.append(
                Plot(
                    case.figure,
                    partial(draw_absence, "The sample has no such day."),
                    source,
                    1.2,
                    {"day": "no such day"},
                )
            )
            continue
        row = chosen.loc[_leading(case, chosen)]
        day = next(results.days("clean", Selection((row.ticker,), days=(row.day,))))
        one_day = Source.of(label, [day.ticker], [str(day.day)])
        draw = partial(draw_day, day, study.filter.plain())
        facts = {"day": str(day.day)}
        exhibits.plots.append(Plot(case.figure, draw, one_day, 5.2, facts))
        exhibits.values += _case_values(case, day, tables, results, one_day)
    return exhibits


def _shown(days: pd.DataFrame) -> pd.DataFrame:
    many = days.groupby("ticker").day.transform("size") > _FEW_DAYS
    leading = [
        _leading(case, rows)
        for case in CASES
        for _, rows in days[many & (days.case == case.name)].groupby("ticker")
    ]
    return days[~many | days.index.isin(leading)]


def _leading(case: Case, days: pd.DataFrame) -> int:
    papers = days.index[(days.ticker == PAPER_TICKER) & (days.day == case.paper_day)]
    strongest = days.change.idxmax() if case.name == "rising" else days.change.idxmin()
    return papers[0] if len(papers) else strongest


def _case_values(
    case: Case, day: Day, tables: list[Table], results: Results, source: Source
) -> list[Value]:
    own = (day.ticker, str(day.day)) == (PAPER_TICKER, case.paper_day)

    def that_day(frame: pd.DataFrame) -> pd.DataFrame:
        return frame[(frame.ticker == day.ticker) & (frame.day == str(day.day))]

    comparisons = that_day(results["comparisons"])
    values = cell_values(case.tables[2], that_day(tables[2].frame), ["rule"], source, own)
    for table, factor in zip(tables, ("variant", "scheme"), strict=False):
        frame = that_day(table.frame).set_index("estimator")
        errors = (
            100
            * comparisons[comparisons.factor == factor].set_index("estimator")[
                ["error", "block_error"]
            ]
        )
        for value in cell_values(table.name, frame.reset_index(), ["estimator"], source, own):
            limit = value.column in ("lower", "upper")
            if value.row == "rrtscov" and (limit or value.column == "significant"):
                paired = frame.astype({"block_significant": float}).loc[
                    value.row, f"block_{value.column}"
                ]
                note = (
                    "paired block bootstrap, as one value per treatment leaves no cells to resample"
                )
                value = replace(value, ours=paired, note=value.note or note)
            if limit:
                error = errors.loc[value.row, "block_error" if value.row == "rrtscov" else "error"]
                value = replace(value, error=_MONTE_CARLO_MARGIN * error)
            values.append(replace(value, informative=value.column != "difference"))
    values += cell_values("days", that_day(results["days"]), ["case"], source, own)
    counts = pair_counts(comparisons).assign(case=case.name)
    return values + cell_values("significant_pairs", counts, ["case", "estimator"], source, own)


def _cases(change: pd.Series) -> tuple[list[str], dict[str, str]]:
    """Each day's case, and what to call the days of each."""
    rising = change >= 0
    names = {"rising": "rising days", "falling": "falling days"}
    if len(change) > 1 and rising.nunique() == 1:
        if rising.all():
            names = {"rising": "the days that rose most", "falling": "the days that rose least"}
        else:
            names = {"rising": "the days that fell least", "falling": "the days that fell most"}
        rising = change.rank(method="first") > len(change) / 2
    return ["rising" if up else "falling" for up in rising], names
