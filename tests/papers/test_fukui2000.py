from datetime import date

import numpy as np
import pandas as pd
import pytest
from support import read, real_file

from b3vol.data.days import Day
from b3vol.data.getting.ibovespa import assemble_ibovespa, check_agreement
from b3vol.errors import InputError
from b3vol.models.sv.simulate import simulate_sv
from b3vol.papers.fukui2000.printed import published
from b3vol.papers.fukui2000.series import analyse, daily_returns
from b3vol.papers.fukui2000.settings import Settings
from b3vol.problems import Problems


def closes(dates, prices):
    return [
        Day("SIM1", d, 0, 1, {"seconds": np.zeros(1), "close": np.array([p])})
        for d, p in zip(dates, prices, strict=True)
    ]


@pytest.fixture(scope="module")
def ibovespa(tmp_path_factory):
    path = tmp_path_factory.mktemp("ibovespa") / "a.csv"
    assemble_ibovespa(
        real_file("daily/ipeadata_d.rda"), real_file("daily/ibovespa_diario.csv"), path
    )
    return analyse(Settings(paper="fukui2000"), read(path)[0], Problems())


def test_the_ibovespas_estimates_and_outlier_sizes_are_the_thesiss(ibovespa):
    printed = (
        published()
        .query("column == 'estimate'")
        .set_index(["table", "row"])
        .published.astype(float)
    )
    plain = ibovespa["estimates"].query("fit == 'plain'").set_index("parameter").estimate
    for name in ("alpha", "gamma", "variance", "irregular_skewness", "irregular_kurtosis"):
        assert plain[name] == pytest.approx(printed["table_5_7", name], abs=0.001)
    sizes = ibovespa["printed_estimates"].set_index("parameter").estimate.filter(regex="^[AI]O ")
    assert len(sizes) == 20
    np.testing.assert_allclose(sizes, printed["table_5_11"][sizes.index], atol=0.0025)


def test_the_sweep_gives_the_printed_io_gain_and_not_the_starred_ao_gain(ibovespa):
    first = ibovespa["sweeps"].query("sweep == 1").set_index("day")
    assert first.io["1994-12-20"] == pytest.approx(5.60, abs=0.005)
    assert first.ao["1995-03-14"] < 1  # printed as 1.95
    assert first.index[first.found == "AO"].tolist() == ["1999-01-15"]


def test_files_that_slip_by_a_day_do_not_agree():
    prices = 3000 * np.exp(np.cumsum(np.random.default_rng(1).normal(0, 0.02, 500)))
    check_agreement(prices, prices.round(), "a, b")
    with pytest.raises(InputError, match="a, b: the closes disagree"):
        check_agreement(prices[1:], prices[:-1].round(), "a, b")


def test_zero_returns_and_long_gaps():
    days = closes([date(2020, 1, day) for day in (2, 3, 6, 20, 21)], [1, 2, 2, 3, 6])
    dates, returns = daily_returns(days, Settings(paper="fukui2000"), problems := Problems())
    assert len(dates) == 13 and returns[~np.isnan(returns)] == pytest.approx(
        [np.log(2), 0, np.log(2)]
    )
    assert "no close between 2020-01-06 and 2020-01-20" in problems.rows[0][1]
    assert (
        0
        not in daily_returns(days, Settings(paper="fukui2000", zero_returns="missing"), problems)[1]
    )


def test_known_outliers_are_in_the_model_and_must_be_in_the_data():
    returns, _ = simulate_sv(np.random.default_rng(2), 400, 0.95, 0.3, -8)
    days = closes(pd.bdate_range("2020-01-01", periods=400).date, np.exp(np.cumsum(returns)))
    frames = analyse(
        Settings(paper="fukui2000", known_outliers={"innovation": "2020-03-09"}), days, Problems()
    )
    assert "IO 2020-03-09" in set(frames["estimates"].query("fit == 'final'").parameter)
    with pytest.raises(InputError, match="no return on 2020-03-08"):
        analyse(
            Settings(paper="fukui2000", known_outliers={"additive": "2020-03-08"}), days, Problems()
        )
    analyse(Settings(paper="fukui2000"), days[:30], problems := Problems())
    assert "too short" in problems.rows[0][1]
