import io
from functools import cache

import numpy as np
import pandas as pd
import pytest
from support import FIXTURES

import b3vol
from b3vol.cli import main
from b3vol.estimators.matrices.algebra import nearest_semidefinite
from b3vol.estimators.matrices.catalog import ESTIMATORS
from b3vol.estimators.matrices.trades import refresh_prices

TRADES = FIXTURES / "three_assets/trades.csv.gz"
HOURS = {"hours": {"open": "10:00", "close": "17:00"}}
pytestmark = pytest.mark.filterwarnings("ignore::b3vol.DataWarning")


@cache
def trades():
    return pd.read_csv(TRADES, parse_dates=["time"])


def reference(measure, variant, source="R"):
    values = pd.read_csv(FIXTURES / "three_assets/values.csv.gz")
    rows = values.query("measure == @measure and variant == @variant and source == @source")
    assert len(rows)
    return rows.astype({"day": "datetime64[us]"})


@pytest.mark.parametrize(
    ("estimator", "parameters", "key"),
    [
        ("rcov", {}, ("rCov", "5min")),
        ("bipower", {}, ("rBPCov", "5min")),
        ("threshold", {}, ("rThresholdCov", "5min")),
        ("rises", {}, ("rSemiCov", "5min_positive")),
        ("falls", {}, ("rSemiCov", "5min_negative")),
        ("mixed", {}, ("rSemiCov", "5min_mixed")),
        ("rowcov", {}, ("rOWCov", "5min", "formula")),
        ("hayashi_yoshida", {}, ("rHYCov", "default", "formula")),
        ("kernel", {"bandwidth": 20}, ("rKernelCov", "refresh_parzen_H20", "formula")),
        ("pre_averaged", {}, ("rMRCov", "joint", "formula")),
        ("two_scale", {}, ("rTSCov", "K300")),
        ("two_scale", {"slow": 30}, ("rTSCov", "K30")),
        ("rrtscov", {}, ("rRTSCov", "K300")),
        ("rrtscov", {"slow": 30}, ("rRTSCov", "K30")),
    ],
)
def test_each_estimator_equals_the_reference(estimator, parameters, key):
    expected = reference(*key)
    both = expected.merge(b3vol.covariance(trades(), estimator, parameters=parameters, **HOURS))
    assert len(both) == len(expected) >= 12
    np.testing.assert_allclose(both.covariance, both.value, rtol=1e-8, atol=1e-20)


@pytest.mark.parametrize(
    ("name", "measure", "variant", "column"),
    [
        ("skewness", "rSkew", "5min", None),
        ("kurtosis", "rKurt", "5min", None),
        ("jo", "JOjumpTest", "5min_power4", "z"),
    ],
)
def test_daily_measures_equal_the_reference(name, measure, variant, column):
    expected = reference(measure, variant).rename(columns={"row": "ticker"})
    expected = expected[expected.column == column] if column else expected
    both = expected.merge(b3vol.measure(trades(), measures=name, **HOURS))
    assert len(both) == 6
    np.testing.assert_allclose(both[name], both.value, rtol=1e-6)


def test_refresh_times_equal_the_reference_and_take_the_last_of_equal_stamps():
    day = trades()[trades().time < "2024-03-05"]
    paths = [(rows.time.to_numpy().astype(float), rows.price) for _, rows in day.groupby("ticker")]
    assert len(refresh_prices(paths)[0]) == reference("refreshTime", "count_all").value.iloc[0]
    times, prices = refresh_prices([([1, 1, 2, 5], [10, 11, 12, 13]), ([1, 3, 3], [20, 21, 22])])
    assert (times.tolist(), prices.tolist()) == ([1, 3], [[11, 20], [12, 22]])


def test_the_command_prints_the_functions_table_whose_diagonal_is_the_daily_tables(capsys):
    assert main(["covariance", str(TRADES), "--open", "10:00", "--close", "17:00"]) == 0
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert list(printed) == ["day", "row", "column", "covariance", "correlation"]
    own = printed[printed.row == printed.column].sort_values(["row", "day"])
    np.testing.assert_allclose(own.covariance, b3vol.measure(TRADES, **HOURS).rcov)
    assert (own.correlation == 1).all()


def many_bars(tickers=30, minutes=30):
    times = pd.date_range("2024-06-04 10:00", "2024-06-04 16:59", freq=f"{minutes}min")
    rng = np.random.default_rng(1)
    closes = 20 * np.exp(0.003 * rng.standard_t(3, (len(times), tickers)).cumsum(axis=0))
    wide = pd.DataFrame(closes, times.rename("time"), [f"SIM{i}" for i in range(tickers)])
    long = wide.rename_axis(columns="ticker").stack().rename("close").reset_index()
    return long.assign(open=long.groupby("ticker").close.shift().fillna(20))


def least_eigenvalue(table):
    return np.linalg.eigvalsh(table.pivot(index="row", columns="column", values="covariance"))[0]


def test_an_indefinite_matrix_is_reported_and_can_be_mended():
    with pytest.warns(b3vol.DataWarning, match="not semidefinite"):
        assert least_eigenvalue(b3vol.covariance(many_bars(), "bipower")) < -1e-6
    assert least_eigenvalue(b3vol.covariance(many_bars(), "bipower", semidefinite=True)) > -1e-15
    np.testing.assert_allclose(nearest_semidefinite(np.array([[1.0, 2], [2, 1]])), 1.5)


@pytest.mark.parametrize("name", [name for name, its in ESTIMATORS.items() if its.semidefinite])
def test_those_said_to_be_semidefinite_are(name):
    source = trades()[trades().time < "2024-03-05"] if name in ("kernel", "rowcov") else many_bars()
    assert least_eigenvalue(b3vol.covariance(source, name)) > -1e-15


def test_other_days_hours_and_gaps_are_handled_and_reported():
    rows = trades().replace({"ticker": {"CCCC11": "WINJ24"}})
    second, noon = rows.time > "2024-03-05", rows.time.dt.hour.between(12, 13)
    rows = rows[~((rows.ticker == "BBBB4") & (second | noon))]
    early = {"ticker": "WINJ24", "time": pd.to_datetime(["2024-03-04 09:00", "2024-03-04 09:59"])}
    rows = pd.concat([pd.DataFrame(early).assign(price=[100, 119.96], quantity=1), rows])
    with pytest.warns(b3vol.DataWarning) as caught:
        table = b3vol.covariance(rows.sort_values("time"))
    said = " ".join(str(warning.message) for warning in caught)
    assert "cut to 10:00 to 18:00" in said and "BBBB4 2024-03-05: has no data" in said
    assert "BBBB4 2024-03-04: has no price for 120 minutes" in said
    assert table.groupby("day").size().tolist() == [9, 4]
    # The future's rise of 18% before the shares open is no part of it.
    both = reference("rCov", "5min").replace("CCCC11", "WINJ24").merge(table)
    both = both[(both.row != "BBBB4") & (both.column != "BBBB4")]
    np.testing.assert_allclose(both.covariance, both.value)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"estimator": "kernal"}, "did you mean `kernel`"),
        ({"estimator": "kernel"}, "holds bars data, and kernel needs trades"),
        ({"estimator": "rowcov"}, "14 returns are too few for 30 tickers"),
        ({"parameters": {"slow": 3}}, "rcov takes none"),
        ({"estimator": "rrtscov", "parameters": {"slow": 1}}, "fast must be below slow"),
        ({"minutes": 0}, "minutes"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(b3vol.InputError, match=cause):
        b3vol.covariance(many_bars(), **arguments)
