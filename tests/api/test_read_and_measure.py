import io
import subprocess
import sys

import exports
import numpy as np
import pandas as pd
import pytest
from support import FIXTURES

import b3vol
from b3vol.cli import main
from b3vol.estimators import medrv, rrtscov
from b3vol.estimators.catalog import MEASURES

pytestmark = pytest.mark.filterwarnings("ignore::b3vol.DataWarning")
TRADES = exports.trades(7000)
IN_SESSION = TRADES[TRADES.time.dt.hour < 17]
ZONED = TRADES.time.dt.tz_localize("America/Sao_Paulo").dt.tz_convert("Asia/Tokyo")
FRAMES = {
    "a column": TRADES,
    "the index": TRADES.set_index("time").rename_axis(None),
    "a zoned index of any name": TRADES.drop(columns="time").set_index(ZONED.rename("quando")),
    "a zoned column": TRADES.assign(time=ZONED).set_axis(TRADES.index * 2 + 7),
    "text": TRADES.astype(str).astype(object),
    "two levels": TRADES.assign(ticker="SIM1").set_index(["ticker", "time"]),
    "a series": TRADES.set_index("time").price.rename(None),
}


@pytest.mark.parametrize("form", FRAMES)
def test_a_frame_is_read_wherever_its_times_are(form):
    before = FRAMES[form].copy()
    rows = b3vol.read(FRAMES[form], tickers="SIM1")
    assert list(rows) == ["ticker", "time", "price", "quantity"] and FRAMES[form].equals(before)
    assert list(rows.time) == list(IN_SESSION.time) and list(rows.price) == list(IN_SESSION.price)


def test_paths_patterns_folders_and_lists_give_the_frames_measures(tmp_path):
    days = [TRADES, TRADES.assign(time=TRADES.time + pd.Timedelta(days=1))]
    paths = [tmp_path / f"PETR4_{number}.csv" for number in (1, 2)]
    for path, frame in zip(paths, days, strict=True):
        frame.to_csv(path, index=False)
    expected = b3vol.measure(pd.concat(days), tickers="PETR4")
    for source in (tmp_path, str(tmp_path / "*.csv"), paths, b3vol.read(paths)):
        pd.testing.assert_frame_equal(b3vol.measure(source), expected)


@pytest.mark.parametrize("minutes", [0.5, 5, 30])
def test_measures_of_trades_equal_those_built_with_pandas(minutes):
    prices = IN_SESSION.groupby("time").price.last()
    marks = pd.date_range("2014-05-28 10:00", "2014-05-28 17:00", freq=f"{minutes}min")
    returns = np.diff(np.log([TRADES.price[0], *prices.reindex(marks[1:], method="ffill")]))
    row = b3vol.measure(TRADES, minutes, "all").iloc[0]
    assert list(row.index[3:]) == list(MEASURES) and row.trades == len(IN_SESSION)
    assert (row.rcov, row.medrv) == pytest.approx((returns @ returns, medrv(returns)))
    seconds = (IN_SESSION.time - marks[0]).dt.total_seconds()
    assert row.rrtscov == pytest.approx(rrtscov(seconds, IN_SESSION.price))
    assert row.falls + row.rises == pytest.approx(row.rcov)


@pytest.mark.parametrize(("minutes", "every"), [(5, 1), (15, 1), (30, 2), (60, 4)])
def test_bars_run_from_the_first_open_through_each_close(minutes, every):
    path = FIXTURES / "cases/measure-bars/ABCD4.csv"
    bars = pd.read_csv(path)
    returns = np.diff(np.log([bars.open[0], *bars.close[every - 1 :: every]]))
    row = b3vol.measure(path, minutes).iloc[0]
    assert (row.ticker, row.bars, row.rcov) == ("ABCD4", 32, pytest.approx(returns @ returns))
    assert "rrtscov" not in row


def test_yfinances_frame_is_read():
    days = pd.bdate_range("2024-03-04", periods=3, name="Date")
    closes = pd.DataFrame({"AAPL": [1.5, 2, 3], "PETR4.SA": [np.nan, 5, 6]}, days)
    rows = b3vol.read(pd.concat({"Close": closes, "Open": closes}, axis=1))
    assert rows.groupby("ticker").close.sum().to_dict() == {"AAPL": 6.5, "PETR4": 11}


def test_dropped_rows_and_missing_values_warn_once_each():
    days = pd.concat(
        [TRADES[::9].assign(time=TRADES.time + pd.Timedelta(days=n)) for n in range(3)]
    )
    with pytest.warns(b3vol.DataWarning) as caught:
        b3vol.measure(days, measures="rrtscov", hours={"open": "11:00", "close": "17:00"})
    first, second = (str(warning.message) for warning in caught)
    assert "no rrtscov" in first and "2 more days" in first and "before_open" in second
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("source", "settings", "message"),
    [
        (TRADES, {"measures": ["rcv"]}, "did you mean `rcov`"),
        (TRADES, {"minutes": 0}, "minutes"),
        (TRADES, {"ticker": "A"}, "did you mean `tickers`"),
        (TRADES.assign(ticker="A"), {"tickers": ["A", "B"]}, "ticker B is not in"),
        (TRADES.rename(columns={"price": "x"}), {}, "the DataFrame.*the price"),
        (TRADES[:0], {}, "is empty"),
        ("nowhere/*.csv", {}, "no file matches"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_is_refused(source, settings, message):
    with pytest.raises(b3vol.InputError, match=message):
        b3vol.measure(source, **settings)


def test_the_command_prints_the_functions_table(tmp_path, capsys):
    paths = [str(tmp_path / f"{ticker}.csv") for ticker in ("VALE3", "PETR4")]
    for path in paths:
        TRADES.to_csv(path, index=False)
    assert main(["measure", paths[0]]) == 0
    assert capsys.readouterr().out.startswith("ticker,day,trades,rcov,rowcov,medrv,minrv,rrtscov\n")
    assert main(["measure", *paths, "--minutes", "1", "--measures", "kernel,bipower"]) == 0
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out), parse_dates=["day"])
    pd.testing.assert_frame_equal(printed, b3vol.measure(paths, 1, ["kernel", "bipower"]))


def test_importing_the_package_loads_no_library():
    code = "import sys, b3vol; print({'numpy', 'pandas', 'numba', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
