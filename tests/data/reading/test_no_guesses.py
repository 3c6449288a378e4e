"""Files that could be read in two ways are read as asked, flagged, or refused."""

import os
import zipfile

import exports
import numpy as np
import pandas as pd
import pytest
from support import read

from b3vol.cli import main
from b3vol.data.ingest import Ingestion
from b3vol.data.reading.records import Options
from b3vol.errors import InputError

TRADES = exports.trades(600)


def saved(path, frame, **options):
    frame.to_csv(path, index=False, **options)
    return path


def two_series(column, first, second, ratio=3):
    other = TRADES.assign(price=(TRADES.price * ratio).round(2), **{column: second})
    return pd.concat([TRADES.assign(**{column: first}), other])


def test_a_column_of_tickers_is_the_ticker_whatever_its_header(tmp_path):
    days, _ = read(saved(tmp_path / "a.csv", two_series("nome", "PETR3", "PETR4", 1.01)))
    assert [day.ticker for day in days] == ["PETR3", "PETR4"]


@pytest.mark.parametrize("chunk", [2**20, 2**12])
def test_other_groups_at_other_prices_are_asked_about(tmp_path, monkeypatch, chunk):
    monkeypatch.setattr("b3vol.data.reading.archives.CHUNK", chunk)
    path = saved(tmp_path / "a.csv", two_series("firm", "Alfa", "Beta"))
    with pytest.raises(InputError, match=r"column 'firm' splits the rows.*--column ticker=firm"):
        read(path)
    (day,), totals = read(path, tickers=["ALFA"])
    assert day["price"].max() < 30 and totals["other_ticker"] == len(TRADES)


def test_sides_and_brokers_are_no_tickers(tmp_path):
    rng = np.random.default_rng(1)
    frame = TRADES.assign(side=rng.choice(["buy", "sell"], len(TRADES)))
    frame["house"] = rng.choice([f"house {n}" for n in range(90)], len(TRADES))
    assert len(read(saved(tmp_path / "a.csv", frame))[0]) == 1


@pytest.mark.parametrize("ratio", [0.97, 3])
def test_a_series_that_flips_between_levels_is_flagged(tmp_path, capsys, ratio):
    path = saved(tmp_path / "a.csv", two_series("id", 1, 2, ratio))
    assert main(["measure", str(path)]) == 0
    assert "the price flips" in capsys.readouterr().err


def test_a_penny_shares_ticks_and_a_few_bad_prints_are_not(tmp_path):
    pennies = TRADES.assign(price=np.resize([0.05, 0.06, 0.07, 0.05], len(TRADES)))
    spoiled = TRADES.assign(price=TRADES.price * np.where(TRADES.index % 250 == 9, 1.04, 1))
    for frame in (pennies, spoiled):
        ingestion = Ingestion([saved(tmp_path / "a.csv", frame)])
        assert list(ingestion.days()) and not ingestion.flips


@pytest.mark.parametrize("layout", ["no header", "b3 in English", "profit"])
def test_a_corrected_copy_beside_its_original_is_refused(tmp_path, layout):
    for name, factor in (("a", 1), ("a (1)", 0.999)):
        frame = TRADES.assign(price=(TRADES.price * factor).round(2))
        exports.WRITERS[layout](frame, tmp_path / name)
    with pytest.raises(InputError, match=r"a and .*a \(1\): disagree on the price of \d+ trades"):
        read(tmp_path / "a", tmp_path / "a (1)", tickers=["SIM1"])


def test_one_corrected_trade_is_counted_once_and_said(tmp_path):
    mended = TRADES.assign(price=TRADES.price + 0.5 * (TRADES.index == 300))
    paths = [saved(tmp_path / name, frame) for name, frame in (("a", TRADES), ("b", mended))]
    ingestion = Ingestion(paths, Options(["SIM1"]))
    assert len(next(ingestion.days())) == len(read(paths[0])[0][0])
    assert "1 conflicting" in ingestion.warnings().lines()[0]


def test_files_that_meet_in_one_second_are_no_copies(tmp_path):
    for name, rows in (("a", ["00,1.5", "01,1.6"]), ("b", ["01,1.7", "02,1.8"])):
        (tmp_path / name).write_text(
            "time,price\n" + "".join(f"2014-05-28 10:00:{r}\n" for r in rows)
        )
    assert read(tmp_path / "a", tmp_path / "b", tickers=["X"])[1] == {"kept": 4}


def test_the_only_ticker_does_not_take_a_neighbours_file(tmp_path):
    paths = [saved(tmp_path / f"{name}.csv", TRADES) for name in ("AAPL", "MSFT", "PETR3_PETR4")]
    with pytest.raises(InputError, match=r"MSFT\.csv: has no ticker column, and unlike"):
        read(*paths[:2], tickers=["AAPL"])
    with pytest.raises(InputError, match="holds PETR3 and PETR4"):
        read(paths[2])


def test_a_requested_ticker_selects_its_column_over_a_price(tmp_path):
    (path := tmp_path / "a.csv").write_text("date,close,dolar\n2024-03-04,30.5,5\n")
    assert read(path, tickers=["DOLAR"])[0][0]["close"] == [5]


def test_bars_forced_to_be_daily_are_refused(tmp_path):
    with pytest.raises(InputError, match="two prices for 2014-05-28"):
        read(saved(tmp_path / "a.csv", TRADES), kind="daily")


@pytest.mark.parametrize(
    ("header", "zone", "hour"),
    [
        ("time,price,volume", None, 10),
        ("time,price,volume", "America/Sao_Paulo", 13),
        ("time,price,volume", "America/New_York", 14),
        ("time,last,flags", None, 13),
        ("time,last,flags", "UTC", 10),
        ("time,price,tick_volume", None, 13),
    ],
)
def test_the_clock_of_an_epoch(tmp_path, header, zone, hour):
    epoch = int(pd.Timestamp("2025-05-07 13:00:05").timestamp())
    (path := tmp_path / "a.csv").write_text(f"{header}\n{epoch},1.5,56\n")
    assert read(path, file_timezone=zone)[0][0]["seconds"] == [hour * 3600 + 5]


def test_a_time_without_a_date_says_what_to_name(tmp_path):
    (path := tmp_path / "a.csv").write_text("quando,hora,preco\n2024-03-05,10:00:51,1.5\n")
    with pytest.raises(InputError, match=r"line 2: '10:00:51' is a time with no date.*date=HEADER"):
        read(path)


def test_accents_survive_every_way_of_naming_a_file(tmp_path):
    text = TRADES.to_csv(index=False)
    paths = [tmp_path / "ac\u0327a\u0303o.csv", tmp_path / os.fsdecode("ação.csv".encode("cp1252"))]
    for path in paths:
        path.write_text(text)
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a__o.csv", text)
    packed = (tmp_path / "a.zip").read_bytes().replace(b"a__o", "ação".encode("cp850"))
    (tmp_path / "a.zip").write_bytes(packed)
    assert [read(path)[0][0].ticker for path in paths] == ["ação", "ação"]
    assert read(tmp_path / "a.zip", *paths[:1], tickers=["AÇÃO"])[1]["duplicate"] == len(TRADES)


def test_measure_guards_a_ticker_that_is_a_formula(tmp_path, capsys):
    assert main(["measure", str(saved(tmp_path / "a.csv", TRADES.assign(ticker="=1+1")))]) == 0
    assert capsys.readouterr().out.splitlines()[1].startswith("'=1+1,")
