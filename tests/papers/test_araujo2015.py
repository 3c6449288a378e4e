import pandas as pd
import pytest
from support import ROOT

from b3vol.papers.araujo2015.compare import compare_variants
from b3vol.papers.araujo2015.exhibits import printed_counts
from b3vol.papers.araujo2015.hypotheses import chi_square_tests
from b3vol.papers.araujo2015.settings import Settings
from b3vol.report.ledger import read_published
from b3vol.variants import VARIANTS

PUBLISHED = read_published(ROOT / "src/b3vol/papers/araujo2015/published.csv")


def test_the_four_chi_squares_follow_from_the_printed_counts():
    tests = chi_square_tests(printed_counts(PUBLISHED), 4, 0.05)
    assert tests.chi_square[0] == pytest.approx(1445.31, abs=0.005)
    assert list(tests.chi_square[1:]) == pytest.approx([3.0859, 116.8692, 0.1766], abs=0.00005)
    assert list(tests.rejected) == [True, False, True, False]


def test_the_transcribed_count_tables_agree_where_they_overlap():
    counts = PUBLISHED[PUBLISHED.table.isin(["table_02", "table_04", "table_05", "table_06"])]
    assert counts.groupby(["row", "column"]).published.nunique().tolist() == [1] * 28


def test_counts_cover_both_directions_and_skip_incomplete_days():
    first = {"2014-01-02": 1.2, "2014-01-03": 0.8, "2014-01-06": 1.001, "2014-01-07": None}
    rows = [
        ("SIM1", day, variant, 30_000, value if variant == VARIANTS[0] else 1.0, "")
        for day, value in first.items()
        for variant in VARIANTS
    ]
    measures = pd.DataFrame(rows, columns=["ticker", "day", "variant", "trades", "value", "reason"])
    found = compare_variants(measures, Settings(paper="araujo2015"))
    pairs = found["pairs"].set_index(["row", "column"])
    assert pairs.loc[(VARIANTS[1], VARIANTS[0]), ["count", "difference"]].tolist() == pytest.approx(
        [2, 0.001 / 3]
    )
    assert pairs.loc[(VARIANTS[2], VARIANTS[1]), "count"] == 0
    assert set(found["summary"].days) == {3}
