from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import kurtosis
from support import MAY_8, ROOT

from b3vol.data.days import Day
from b3vol.data.variants import VARIANTS
from b3vol.papers.araujo2015 import bar_variances, compare
from b3vol.papers.araujo2015.claims import edge_claims
from b3vol.papers.araujo2015.edges import EDGES, continuous, edge_shares
from b3vol.papers.araujo2015.exhibits import printed_counts
from b3vol.papers.araujo2015.hypotheses import chi_square_tests
from b3vol.papers.araujo2015.settings import Settings
from b3vol.report.claims import HOLDS, UNDECIDED
from b3vol.report.exhibits import read_published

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
    found = compare.run(SimpleNamespace(frame=lambda stage: measures), Settings(paper="araujo2015"))
    pairs = found["pairs"].set_index(["row", "column"])
    assert pairs.loc[(VARIANTS[1], VARIANTS[0]), ["count", "difference"]].tolist() == pytest.approx(
        [2, 0.001 / 3]
    )
    assert pairs.loc[(VARIANTS[2], VARIANTS[1]), "count"] == 0
    assert set(found["summary"].days) == {3}


def brownian_day(rng, first_minutes_variance=1.0):
    """Trading runs from 10:11 to 16:55, after an auction at a far price."""
    seconds = np.append(36_660.0, np.linspace(36_661, 60_900, 1500))
    scale = np.where(seconds < 36_661 + 900, np.sqrt(first_minutes_variance), 1)
    moves = 3e-4 * scale * rng.standard_normal(len(seconds))
    moves[1] = 0.05
    columns = {"seconds": seconds, "price": 20 * np.exp(moves.cumsum())}
    return Day("SIM1", MAY_8, 36_000, 61_200, columns | {"quantity": np.ones(len(seconds))})


@pytest.mark.parametrize(("variance", "verdict"), [(1, UNDECIDED), (3, HOLDS)])
def test_an_edge_exceeds_its_share_only_if_it_is_more_volatile(variance, verdict):
    rng, study = np.random.default_rng(variance), Settings(paper="araujo2015")
    rows = [
        (str(day), edge, *edge_shares(brownian_day(rng, variance), edge, study))
        for day in range(400)
        for edge in EDGES
    ]
    edges = pd.DataFrame(rows, columns=["day", "edge", "time_share", "variance_share", "rrtscov"])
    first, last = edge_claims(edges, study)
    share = 900 / (60_900 - 36_661)
    assert edges.time_share.to_numpy() == pytest.approx(share)
    assert first.effect.estimate == pytest.approx(variance / (1 + (variance - 1) * share), rel=0.12)
    assert first.verdict == verdict and last.verdict != HOLDS


def test_on_bars_an_edge_drops_the_bars_that_reach_into_it():
    closes = 20 * np.exp(np.cumsum([0.04, 0.01, 0.02, 0.03]))
    opens, starts = np.append(20, closes[:-1]), 36_000 + 900.0 * np.arange(4)
    bars = {"seconds": starts, "length": np.full(4, 900.0), "open": opens, "close": closes}
    day = Day("A", MAY_8, 36_000, 39_600, bars)
    study = Settings(paper="araujo2015", from_bars=True, edge_minutes=10)
    found = bar_variances.run(SimpleNamespace(days=lambda stage: [day]), study)["measures"]
    assert list(1e4 * found.value) == pytest.approx([30, 21, 14, 5])


def test_paired_effects_and_kurtosis_equal_those_planted():
    rng = np.random.default_rng(5)
    levels = np.exp(rng.standard_normal(20))
    rows = [
        ("SIM1", f"day {day:02d}", variant, 30_000, level * (0.9 if "sp15" in variant else 1), "")
        for day, level in enumerate(levels)
        for variant in VARIANTS
    ]
    measures = pd.DataFrame(rows, columns=["ticker", "day", "variant", "trades", "value", "reason"])
    found = compare.run(SimpleNamespace(frame=lambda stage: measures), Settings(paper="araujo2015"))
    effects = found["paired"].query("family == 'effect'").change
    assert list(effects) == pytest.approx([0, 100 * np.log(0.9), 0], abs=1e-9)
    assert found["summary"]["kurtosis"][0] == pytest.approx(kurtosis(levels, fisher=False))


@pytest.mark.parametrize(("count", "small"), [(4.9, True), (5.1, False)])
def test_an_expected_count_under_five_is_flagged(count, small):
    counts = dict.fromkeys(printed_counts(PUBLISHED), count)
    assert list(chi_square_tests(counts, 4, 0.05).small_counts) == [small] * 4


def test_rrtscov_loses_about_the_edges_share_of_the_variance():
    rng = np.random.default_rng(6)
    study = Settings(paper="araujo2015", rrtscov={"slow": 10}, edge_minutes=100)
    shares = [edge_shares(brownian_day(rng), "last", study)[2] for _ in range(40)]
    assert np.mean(shares) == pytest.approx(6000 / (60_900 - 36_661), abs=0.03)


def test_both_auctions_are_left_out_of_continuous_trading():
    seconds = np.array([36_000.0, 36_000, 36_001, 61_199, 61_200])
    day = Day("A", MAY_8, 36_000, 61_200, {"seconds": seconds, "price": np.ones(5)})
    assert list(continuous(day)["seconds"]) == [36_001, 61_199]


def test_an_unknown_edge_is_refused():
    with pytest.raises(ValueError, match="choose from first, last"):
        edge_shares(brownian_day(np.random.default_rng(1)), "open", Settings(paper="araujo2015"))
