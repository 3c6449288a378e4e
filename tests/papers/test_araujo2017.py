import numpy as np
import pandas as pd
import pytest
from support import ROOT, simulated

from b3vol.data.simulation.days import session_trades
from b3vol.papers.araujo2017.compare import compare_day
from b3vol.papers.araujo2017.settings import Settings
from b3vol.report.exhibits import read_published
from b3vol.stages.aggregate import grid_prices
from b3vol.stages.clean import flag_outliers
from b3vol.stages.estimate import MEASURE_COLUMNS, measure_rows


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
