import numpy as np
import pandas as pd
import pytest
from support import read, real_file, simulated

from b3vol.data.simulation.market import session_trades
from b3vol.data.variants import UNTREATED
from b3vol.errors import InputError
from b3vol.stages.regular_bars import regular_bars


def regular(day, minutes=15, rule="last"):
    return regular_bars(day, minutes, UNTREATED, rule, 15)


def as_series(day):
    return pd.Series(day["price"], pd.Timestamp(day.day) + pd.to_timedelta(day["seconds"], "s"))


@pytest.fixture(scope="module")
def days():
    # An Ash Wednesday, days of eight hours and days of seven, with a halt on each.
    days = [
        session_trades(*pair)
        for pair in simulated(start="2019-03-06", end="2019-03-13", trades_per_day=3000)
    ]
    return [day.where((day["seconds"] < 50_000) | (day["seconds"] > 52_500)) for day in days]


def test_bars_from_trades_equal_pandas(days):
    for day in days:
        ours, theirs = regular(day), as_series(day).resample("15min").ohlc()
        np.testing.assert_array_equal(np.c_[ours["open"], ours["close"]], theirs[["open", "close"]])
    assert [len(regular(day)) for day in days] == [20, 32, 32, 28, 28, 28]
    assert np.isnan(regular(days[0])["close"]).sum() == 2


def test_an_averaged_bar_opens_at_the_previous_one(days):
    bars = regular(days[1], rule="mean")
    means = as_series(days[1]).resample("15min").mean()
    np.testing.assert_allclose(bars["close"], means)
    np.testing.assert_allclose(bars["open"][means.notna()][1:], means.dropna()[:-1])


@pytest.mark.parametrize("label", ["left", "right"])
@pytest.mark.parametrize("minutes", [1, 5, 15])
def test_a_file_stamped_at_either_end_gives_the_same_bars(days, tmp_path, label, minutes):
    frames = [as_series(day).resample(f"{minutes}min", label=label).ohlc().dropna() for day in days]
    pd.concat(frames)[::-1].to_csv(tmp_path / "a.csv", index_label="time")
    for ours, day in zip(read(tmp_path / "a.csv")[0], days, strict=True):
        for column in ("open", "close"):
            np.testing.assert_array_equal(regular(ours)[column], regular(day)[column])


def test_bars_that_touch_neither_end_of_the_session_need_the_setting(tmp_path):
    (path := tmp_path / "a.csv").write_text(
        "time,open,close\n2014-05-08 12:00,1,2\n2014-05-08 12:15,2,3\n"
    )
    with pytest.raises(InputError, match="stamp: start"):
        read(path)
    (day,), _ = read(path, stamp="end")
    assert day["seconds"].tolist() == [42_300, 43_200]
    with pytest.raises(InputError, match=r"bars\.minutes"):
        regular(day, minutes=10)


def test_daily_prices_keep_the_date_as_written(tmp_path):
    rows = "".join(
        f"2020-01-0{i}T00:00:00Z,{price}\n" for i, price in ((2, 10.5), (3, "null"), (6, 11.5))
    )
    (path := tmp_path / "a.csv").write_text(f"Date,Close\n{rows}")
    days, totals = read(path)
    assert [(day.kind, day.day.day, *day["close"]) for day in days] == [
        ("daily", 2, 10.5),
        ("daily", 6, 11.5),
    ]
    assert totals == {"kept": 2, "bad_price": 1}


def test_real_five_minute_bars_resample_as_in_pandas():
    path = real_file("bars/PETR4.csv")
    frame = pd.read_csv(path, sep=";")
    frame = frame.set_index(
        pd.to_datetime(frame.Data + frame.Hora, format="%d/%m/%Y%H:%M")
    ).sort_index()
    theirs = frame.resample("15min").agg({"Abe": "first", "Últ": "last"}).dropna()
    ours = np.concatenate(
        [np.c_[bars["open"], bars["close"]] for bars in map(regular, read(path)[0])]
    )
    np.testing.assert_array_equal(ours[~np.isnan(ours[:, 0])], theirs)


def test_the_real_index_levels_give_28_returns_from_29_points():
    day = regular(read(real_file("bars/IBOVESPA15m.xlsx"))[0][0])
    assert len(day) == 28 and np.array_equal(day["open"][1:], day["close"][:-1])
    assert day["open"][0] != day["close"][0]
