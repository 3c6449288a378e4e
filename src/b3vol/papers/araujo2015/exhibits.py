"""Tables 1 to 6 and the tests of H01 to H04."""

from pathlib import Path

import pandas as pd

from b3vol.data.variants import VARIANTS
from b3vol.papers.araujo2015.claims import CHI_SQUARE, UNDEFINED, paper_claims
from b3vol.papers.araujo2015.edge_exhibits import add_bar_windows, add_edges
from b3vol.papers.araujo2015.hypotheses import CHOICES, Counts, chi_square_tests, pairs_within
from b3vol.papers.araujo2015.paired_tests import add_sound_inference
from b3vol.papers.araujo2015.settings import Settings
from b3vol.report.exhibits import Exhibits, Source, Table, Value, cell_values
from b3vol.report.ledger import nothing_published, read_published
from b3vol.stages.frames import Results

PAPER_TICKER, PAPER_FIRST_DAY, PAPER_LAST_DAY = "PETR4", "2012-09-03", "2014-10-31"
# The paper does not count its days. B3 had 535 sessions then, and Table 2 shows at least these.
_FEWEST_PAPER_DAYS = 517
PRINTED = Source("printed", "the counts in Tables 2 and 4 to 6 of Araújo and Montini, 2015")
_CODES = (
    "c: untreated; t: treated by the Brownlees-Gallo filter. cp15 and sp15: with and without the "
    "first {edge:g} minutes. cu15 and su15: with and without the last {edge:g}."
)
_SIDES = {
    "table_04": "H02",
    "table_05": "H03",
    "table_06": "H04",
}
_TEST_NOTES = (
    "H01: no difference between methods. H02: none from the filter. H03: none from the first "
    "minutes. H04: none from the last minutes.",
    "H01 is Pearson's test on the treated rows and untreated columns of Table 2. H02 to H04 sum "
    "(right - left)²/left over Tables 4 to 6, as published; a 2 × 6 test of homogeneity, on 5 "
    "degrees of freedom, stands beside them.",
    "Small counts: an expected count is under 5, so the p-value is unreliable.",
)
_TEST_FORMATS = {"*": ".4f"}


def build(results: Results, study: Settings, label: str) -> Exhibits:
    measures = results["measures"]
    published = read_published(Path(__file__).with_name("published.csv"))
    exhibits = Exhibits(Source.of(label, measures.ticker, measures.day), published)
    if study.from_bars:
        exhibits.published = nothing_published()
        add_bar_windows(exhibits, measures, published, study)
    else:
        _add_tables(exhibits, results, study, label)
    add_edges(exhibits, results["edges"], study)
    return exhibits


def _add_tables(exhibits: Exhibits, results: Results, study: Settings, label: str) -> None:
    measures, summary, pairs = results["measures"], results["summary"], results["pairs"]
    source = exhibits.source
    counts = {
        ticker: rows.set_index(["row", "column"])["count"].to_dict()
        for ticker, rows in pairs.groupby("ticker", sort=False)
    }
    tests = {t: chi_square_tests(c, study.degrees, study.significance) for t, c in counts.items()}
    incomplete = measures[measures.value.isna()].drop_duplicates(["ticker", "day"])
    facts = {
        "edge": study.edge_minutes,
        "level": study.significance,
        "alternative": study.alternative,
        "kurtosis": study.kurtosis,
        "left_out": len(incomplete),
    }

    def add(name: str, frame: pd.DataFrame, formats: dict[str, str], *notes: str) -> None:
        exhibits.tables.append(Table(name, frame, source, formats, notes, facts))

    add(
        "table_01",
        summary,
        {"trades": ".0f", "mean": ".9f", "deviation": ".9f", "skewness": ".5f", "kurtosis": ".3f"},
        _CODES,
        "Variances in decimals; trades per day; {kurtosis} kurtosis. Days left out for a missing "
        "estimate: {left_out} (measures.csv gives each reason).",
    )
    add(
        "table_02",
        _triangle(pairs, "count"),
        {"*": ".0f"},
        "A {alternative} test at {level:g}, on trades - 1 degrees of freedom.",
        _CODES,
    )
    add(
        "table_03",
        _triangle(pairs, "difference"),
        {"*": ".6f"},
        "The mean over days of column / row - 1.",
        _CODES,
    )
    for name, hypothesis in _SIDES.items():
        frame = _stack({ticker: _sides(c, hypothesis) for ticker, c in counts.items()})
        add(name, frame, {"*": ".0f"}, _CODES)
    add("hypotheses", _stack(tests), _TEST_FORMATS, *_TEST_NOTES)
    exhibits.series.append(Table("measures", measures.rename(columns={"value": "rrtscov"}), source))
    verdicts = {name: _verdict(_stack(tests), name) for name in CHOICES}
    exhibits.claims += paper_claims(measures, verdicts, exhibits.published, study)
    add_sound_inference(exhibits, results, study)
    exhibits.values += _values(results, counts, tests, label)

    recomputed = chi_square_tests(
        printed_counts(exhibits.published), study.degrees, study.significance
    )
    exhibits.tables.append(
        Table("hypotheses_printed", recomputed, PRINTED, _TEST_FORMATS, _TEST_NOTES)
    )
    exhibits.values += cell_values(
        "hypotheses_printed", recomputed, ["hypothesis"], PRINTED, own=True
    )


def _verdict(tests: pd.DataFrame, hypothesis: str) -> tuple[str, dict[str, float]]:
    rows = tests[(tests.hypothesis == hypothesis) & tests.p_value.notna()]
    facts = {"rejected": int(rows.rejected.sum()), "tested": len(rows), "p": rows.p_value.min()}
    return CHI_SQUARE if len(rows) else UNDEFINED, facts


def printed_counts(published: pd.DataFrame) -> Counts:
    """Table 2 is printed without its last columns; Table 4 has the missing cells."""
    cells = published[published.table.isin(["table_02", *_SIDES])]
    return cells.set_index(["row", "column"]).published.astype(float).to_dict()


def _triangle(pairs: pd.DataFrame, values: str) -> pd.DataFrame:
    square = pairs.pivot(index=["ticker", "row"], columns="column", values=values)
    square = square.loc[pairs.ticker.unique(), list(VARIANTS[:-1])].rename_axis(columns=None)
    return square.reset_index().rename(columns={"row": "variant"})


def _sides(counts: Counts, hypothesis: str) -> pd.DataFrame:
    both = zip(pairs_within(hypothesis, False), pairs_within(hypothesis, True), strict=True)
    rows = [(*left, counts[left], *right, counts[right]) for left, right in both]
    names = [f"{side}_{part}" for side in ("left", "right") for part in ("row", "column", "days")]
    return pd.DataFrame(rows, columns=names)


def _stack(frames: dict[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(frames, names=["ticker"]).reset_index("ticker").reset_index(drop=True)


def _values(
    results: Results, counts: dict[str, Counts], tests: dict[str, pd.DataFrame], label: str
) -> list[Value]:
    """The paper has one ticker: PETR4 stands beside it if the study has it, else the first."""
    ticker = PAPER_TICKER if PAPER_TICKER in counts else next(iter(counts))
    days, summary, pairs = (
        results[name][results[name].ticker == ticker] for name in ("measures", "summary", "pairs")
    )
    source = Source.of(label, [ticker], days.day)
    span = (ticker, days.day.min(), days.day.max())
    own = (
        span == (PAPER_TICKER, PAPER_FIRST_DAY, PAPER_LAST_DAY)
        and days.day.nunique() >= _FEWEST_PAPER_DAYS
    )
    values = cell_values("table_01", summary, ["variant"], source, own)
    values += cell_values("hypotheses", tests[ticker], ["hypothesis"], source, own)
    reason = summary.reason.iloc[0]
    for pair in pairs.to_dict("records"):
        for table in ("table_02", "table_03", *_SIDES):
            ours = pair["difference" if table == "table_03" else "count"]
            # Tables 4 to 6 repeat the counts of Table 2.
            cell = table, pair["row"], pair["column"], ours, source, own
            values.append(Value(*cell, note=reason, informative=table not in _SIDES))
    return values
