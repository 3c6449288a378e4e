from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import gmean
from support import ROOT, simulated

from b3vol.data.simulation.market import session_trades
from b3vol.data.storage.store import write_days
from b3vol.data.variants import TREATED
from b3vol.papers.araujo2017.compare import compare_day, run
from b3vol.papers.araujo2017.exhibits import build
from b3vol.papers.araujo2017.settings import Settings
from b3vol.report.exhibits import read_published
from b3vol.stages.aggregate import grid_prices
from b3vol.stages.clean import flag_outliers, variant_of
from b3vol.stages.estimate import MEASURE_COLUMNS, measure_rows
from b3vol.stages.frames import Results


def compared(**market):
    study = Settings(paper="araujo2017", seed=1, bootstrap={"draws": 1000})
    stages = study.stages()
    day = flag_outliers(session_trades(*next(simulated(**market))), {})
    prices = grid_prices(day, **stages["aggregate"])
    measures = pd.DataFrame(
        measure_rows(day, prices, **stages["estimate"]), columns=list(MEASURE_COLUMNS)
    )
    return pd.DataFrame(compare_day(day, prices, measures, study))


def test_the_three_tables_are_margins_of_one_grid():
    rows = compared(trades_per_day=6000)
    means = (
        rows.assign(mean=(rows.left_mean + rows.right_mean) / 2)
        .groupby(["estimator", "factor"])["mean"]
        .mean()
    )
    for name in ("rcov", "rowcov", "medrv", "minrv"):
        assert np.ptp(means[name]) < 1e-15
    assert len(rows) == 4 * (2 + 15) + 1
    assert ((rows.block_lower <= rows.difference) & (rows.difference <= rows.block_upper)).all()
    assert rows[rows.lower.isna()].estimator.tolist() == ["rrtscov"]


def test_a_thin_day_gives_reasons_instead_of_intervals():
    rows = compared(trades_per_day=3)
    assert rows.difference.isna().all() and rows.block_lower.isna().all()
    assert rows.reason.str.contains("fewer than").all()


@pytest.mark.parametrize(
    "tables", [("table_02", "table_03", "table_04"), ("table_06", "table_07", "table_08")]
)
def test_the_transcribed_tables_are_margins_of_one_grid(tables):
    cells = read_published(ROOT / "src/b3vol/papers/araujo2017/published.csv")
    value = cells.set_index(["table", "row", "column"]).published.astype(float).sort_index()
    for name in ("rcov", "rowcov", "medrv", "minrv"):
        by_rule = value[tables[2]].xs(name, level="column").mean()
        assert value[tables[0], name][["untreated", "treated"]].mean() == pytest.approx(
            by_rule, abs=1e-4
        )
        assert value[tables[1], name][["interval", "minute"]].mean() == pytest.approx(
            by_rule, abs=1e-4
        )


@pytest.fixture(scope="module")
def two_days(tmp_path_factory):
    """The trades, estimates and tables of two simulated days, one rising and one falling."""
    study = Settings(paper="araujo2017", seed=1, null_days=0, bootstrap={"draws": 200})
    stages = study.stages()
    days = [session_trades(*day) for day in simulated(end="2014-05-20", trades_per_day=4000)]
    days.sort(key=lambda day: day["price"][-1] / day["price"][0])
    days = sorted((flag_outliers(day, {}) for day in (days[0], days[-1])), key=lambda day: day.day)
    grids = [grid_prices(day, **stages["aggregate"]) for day in days]
    pairs = zip(days, grids, strict=True)
    rows = [row for pair in pairs for row in measure_rows(*pair, **stages["estimate"])]
    measures = pd.DataFrame(rows, columns=list(MEASURE_COLUMNS))
    inputs = SimpleNamespace(days={"clean": days, "aggregate": grids}.get, frame=lambda _: measures)
    clean = tmp_path_factory.mktemp("clean") / "days.parquet"
    write_days(clean, days)
    exhibits = build(Results(run(inputs, study), {"clean": [clean]}), study, "a test")
    return days, measures, {table.name: table.frame for table in exhibits.tables}


def test_the_table_of_days_counts_the_trades_that_pass_both_filters(two_days):
    days, _, tables = two_days
    kept = [len(variant_of(day, TREATED, 0)) for day in days]
    assert list(tables["days"].kept) == kept and (tables["days"].trades > kept).all()


def test_table_2_has_the_rising_days_mean_variances_times_100(two_days):
    days, measures, tables = two_days
    (rising,) = (str(day.day) for day in days if day["price"][-1] > day["price"][0])
    cells = measures[(measures.day == rising) & (measures.variant == TREATED)]
    table = tables["table_02"].set_index("estimator")
    assert set(table.day) == {rising}
    assert table.treated["rcov"] == pytest.approx(
        100 * cells.value[cells.estimator == "rcov"].mean()
    )


def test_the_summary_sets_each_rule_against_the_last_price(two_days):
    _, measures, tables = two_days
    means = measures.query("estimator == 'rcov'").groupby(["rule", "day"]).value.mean()
    change = tables["summary"].set_index(["choice", "estimator"]).change["mean price", "rcov"]
    assert change == pytest.approx(100 * (gmean(means["mean"] / means["last"]) - 1))
