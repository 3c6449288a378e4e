import zipfile
from datetime import date

import numpy as np
import pandas as pd
import pytest
from support import read, real_file, simulated

from b3vol.data.simulation.neg_writer import write_neg
from b3vol.errors import InputError


def neg(path, *rows, day="2014-05-08", count=None, trailer=True):
    lines = [f"{day};{row}" for row in rows]
    envelope = f" NEG   {day} {day} {count or len(rows) + 2:09d}"
    path.write_text("\n".join([f"RH{envelope}", *lines, *[f"RT{envelope}"] * trailer]) + "\n")
    return path


def test_orders_by_number_and_gives_a_replacement_its_originals_time(tmp_path):
    path = neg(
        tmp_path / "a.txt",
        "PETR4;0005;18.00;100;09:59:59.999;1",
        "PETR4;0031;18.13;50;10:00:01.000;1",
        "PETR4;0020;18.12;100;10:00:01.200;1",
        "PETR4;0010;18.11;100;10:00:01.200;1",
        "PETR4;0030;18.13;100;10:00:01.700;2",
        "PETR4;0040;0.00;100;11:00:00.000;1",
        "PETR4;0050;18.15;100;17:00:00.000000;1",
        "PETR4;0060;18.16;100;17:00:00.000001;1",
        "PETR4F;0010;18.00;7;12:00:00.000;1",
    )
    (day,), totals = read(path, tickers=["PETR4"])
    assert day["price"].tolist() == [18.11, 18.12, 18.13, 18.15]
    assert day["seconds"].tolist() == [36001.2, 36001.2, 36001.7, 61200]
    dropped = dict.fromkeys(
        ["cancelled", "bad_price", "before_open", "after_close", "other_ticker"], 1
    )
    assert totals == {"kept": 4, **dropped}


def test_old_status_codes(tmp_path):
    rows = [
        f"PETR4 ;{n};16.4{n};100;10:00:0{n}.581344;{s};a;b;c;d;" for n, s in enumerate(" A X ", 1)
    ]
    (day,), totals = read(neg(tmp_path / "a.txt", *rows, day="2013-03-06"))
    assert day["seconds"].tolist() == [36001.581344, 36003.581344, 36005.581344]
    assert totals == {"kept": 3, "cancelled": 2}


@pytest.mark.parametrize(
    ("row", "options", "message"),
    [
        ("PETR4;10;18.1;100;10:00:01.000;7", {}, "line 2: unknown status '7'"),
        ("PETR4;10;18,1;100;10:00:01.000;1", {}, "line 2: '18,1' is not a price"),
        ("PETR4;10;18.1;100;25:00:01.000;1", {}, "line 2: .* is not a time"),
        ("PETR4;10;18.1;100;10:00:01.000;1", {"day": "2014-02-30"}, "line 2: .* is not a date"),
        ("PETR4;10;18.1;1", {}, "line 2: the row is truncated"),
        ("PETR4;10;18.1;100;10:00:01.000;1", {"trailer": False}, "line 2: .*no RT trailer"),
        ("PETR4;10;18.1;100;10:00:01.000;1", {"count": 9}, "line 3: .*3 lines.*says 9"),
    ],
)
def test_damage_is_named_with_its_file_and_line(tmp_path, row, options, message):
    with pytest.raises(InputError, match=f"bad.txt, {message}"):
        read(neg(tmp_path / "bad.txt", row, **options))


@pytest.mark.parametrize("day", ["1999-12-31", "2000-02-29", "2016-03-01", "2024-12-30"])
def test_dates(tmp_path, day):
    assert str(read(neg(tmp_path / "a", "X;1;1;1;12:00:00;1", day=day))[0][0].day) == day


@pytest.mark.parametrize("when", [date(2013, 3, 6), date(2014, 5, 8)])
def test_the_simulators_files_read_back_as_its_tape(tmp_path, when):
    _, tape = next(simulated(start=when, end=when, cancellation_rate=0.002))
    write_neg(tmp_path / "a.zip", when, [("SIM1", tape), ("SIM2", tape)])
    (day,), totals = read(tmp_path / "a.zip", tickers=["SIM2"])
    session = tape.milliseconds <= day.close * 1000
    assert np.array_equal(day["price"], tape.cents[session] / 100)
    assert np.array_equal(day["seconds"], tape.milliseconds[session] / 1000)
    assert totals["cancelled"] == tape.cancelled.sum() > 10
    assert totals["after_close"] == np.sum(~session) > 0


def test_a_cut_or_altered_archive_is_refused(tmp_path):
    state, tape = next(simulated(trades_per_day=2000))
    write_neg(path := tmp_path / "a.zip", state.day, [("SIM1", tape)])
    whole = path.read_bytes()
    for damaged in (whole[:-500], whole[:4000] + b"\0" * 20 + whole[4020:]):
        path.write_bytes(damaged)
        with pytest.raises(InputError, match=r"a\.zip"):
            read(path)


@pytest.mark.parametrize("name", ["NEG_OPCOES_20151126.zip", "NEG_OPCOES_20160620.zip"])
def test_real_files_equal_pandas(name):
    path = real_file(f"trades/{name}")
    with zipfile.ZipFile(path) as archive:
        frame = pd.read_csv(archive.open(archive.namelist()[0]), sep=";", skiprows=1, header=None)[
            :-1
        ]
    days, totals = read(path)
    live = frame[(frame[6] == 1) & (frame[5] <= "17:00:00.000")]
    live = live.assign(ticker=live[1].str.strip()).sort_values(["ticker", 2])
    assert totals.total() == len(frame)
    assert np.array_equal(np.concatenate([day["quantity"] for day in days]), live[4])
    np.testing.assert_allclose(np.concatenate([day["price"] for day in days]), live[3], rtol=1e-14)
