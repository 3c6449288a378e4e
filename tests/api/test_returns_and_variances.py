"""Returns and realized variances give the forecasts of the prices that they were made from."""

import numpy as np
import pandas as pd
import pytest
from support import ROOT, run_workflow

import b3vol

BARS = ROOT / "examples/SIM_bars.csv.gz"
FIGURES = ["variance", "value_at_risk", "expected_shortfall"]
pytestmark = pytest.mark.filterwarnings("ignore::b3vol.DataWarning")


@pytest.fixture(scope="module")
def daily():
    return b3vol.measure(BARS, measures="all", tickers="SIM_A")


@pytest.fixture(scope="module")
def returns(daily):
    return daily.set_index("day").close_to_close.dropna()


def riskmetrics(returns):
    return (returns**2).ewm(alpha=0.06, adjust=False).mean().iloc[-1]


@pytest.mark.parametrize("model", ["long_memory", "harq", "tarch"])
def test_the_output_of_measure_gives_the_forecast_of_its_bars(daily, model, tmp_path):
    daily.to_csv(tmp_path / "daily.csv", index=False)
    expected = b3vol.forecast(BARS, model=model, tickers="SIM_A")[FIGURES]
    for source in (daily, tmp_path / "daily.csv"):
        np.testing.assert_allclose(b3vol.forecast(source, model=model)[FIGURES], expected, 1e-5)


@pytest.mark.parametrize(
    ("measure", "variance"),
    [("volatility", "rcov"), ("medrv", "medrv"), ("rowcov_local", "rowcov_local")],
)
def test_one_column_of_measure_is_read_in_its_own_unit(daily, measure, variance):
    found = b3vol.read(daily[["ticker", "day", "bars", measure]])
    np.testing.assert_allclose(found.rcov, daily[variance])


def test_the_return_of_the_session_is_not_taken_for_the_whole_days(daily):
    with pytest.warns(b3vol.DataWarning, match="there is no value at risk"):
        found = b3vol.forecast(daily[["ticker", "day", "bars", "volatility", "return"]])
    assert found.value_at_risk.isna().all() and found.variance.gt(0).all()


@pytest.mark.parametrize("name", [None, "Adj Close", "PETR4.SA", "my fund"])
@pytest.mark.parametrize(
    ("unit", "write"),
    [
        ("log", lambda logs: logs),
        ("log_percent", lambda logs: 100 * logs),
        ("simple", np.expm1),
        ("simple_percent", lambda logs: 100 * np.expm1(logs)),
    ],
)
def test_a_series_of_returns_in_any_unit_gives_riskmetrics(returns, name, unit, write):
    found = b3vol.forecast(write(returns).rename(name), 1, "ewma", kind="returns", unit=unit)
    assert found.variance.item() == pytest.approx(riskmetrics(returns), rel=1e-6)


@pytest.mark.parametrize(
    ("unit", "write"),
    [
        ("variance", lambda v: v),
        ("variance_percent", lambda v: 1e4 * v),
        ("volatility", np.sqrt),
        ("volatility_percent", lambda v: 100 * np.sqrt(v)),
        ("annual_volatility", lambda v: np.sqrt(252 * v)),
        ("annual_volatility_percent", lambda v: 100 * np.sqrt(252 * v)),
    ],
)
def test_variances_in_any_unit_are_read_as_daily_decimals(daily, unit, write):
    series = write(daily.set_index("day").rcov).rename("rk_parzen")
    np.testing.assert_allclose(b3vol.read(series, unit=unit).rcov, daily.rcov)


def test_a_unit_that_the_values_belie_draws_a_warning(returns):
    with pytest.warns(b3vol.DataWarning, match="a year; check `unit`"):
        b3vol.read(100 * returns, unit="log")


def test_returns_and_variances_are_never_taken_for_prices(daily, returns):
    for series, words in (
        (returns, "look like returns"),
        (np.exp(returns), "like gross returns"),
        (daily.set_index("day").rcov, "If they are realized variances"),
    ):
        with pytest.raises(b3vol.InputError, match=words):
            b3vol.forecast(series.rename("close"))


def test_the_study_of_risk_runs_on_both_and_accounts_for_their_columns(daily, tmp_path):
    columns = {"returns": ["close_to_close", "skewness"], "variances": ["rcov"]}
    for kind, names in columns.items():
        daily[["ticker", "day", *names]].to_csv(tmp_path / f"{kind}.csv", index=False)
    datasets = {kind: {"files": f"{kind}.csv"} for kind in columns}
    studies = {kind: {"paper": "risk", "dataset": kind} for kind in columns}
    run_workflow(tmp_path, {"name": "r", "datasets": datasets, "studies": studies})
    results = tmp_path / "results/r"
    for kind in columns:
        found = pd.read_csv(results / kind / "tables/forecast.csv")
        np.testing.assert_allclose(
            found[FIGURES], b3vol.forecast(tmp_path / f"{kind}.csv")[FIGURES]
        )
    account = pd.read_csv(results / "account.csv").set_index(["dataset", "status", "topic"]).value
    assert account["returns", "unused", "column"] == "skewness"
    assert account["variances", "inferred", "unit of variances"] == "variance"
    assert "skewness" in (results / "report-data.html").read_text(encoding="utf-8")
