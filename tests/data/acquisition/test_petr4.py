import pandas as pd
import pytest
from support import real_file

import b3vol
from b3vol.data.acquisition.petr4 import repair_petr4
from b3vol.errors import InputError

OFFICIAL = """date,raw_open,raw_high,raw_low,raw_volume,fractional_raw_volume
2020-06-22,21.6,21.7,21.5,650,50
"""
ROWS = ["21.6;100;2020-06-22 10:11:00", "21.7;200;2020-06-22 10:11:00.051230"]
LAST = "21.5;300;2020-06-22 10:12:00.295500"


def repair(folder, last=LAST):
    lines = (f"{i};{row}\n" for i, row in enumerate([*ROWS, last]))
    (folder / "day.csv").write_text("Price;Volume;DateTime\n" + "".join(lines))
    (folder / "official.csv").write_text(OFFICIAL)
    repair_petr4([folder / "day.csv"], folder / "official.csv", folder / "t.parquet", folder / "c")
    return pd.read_parquet(folder / "t.parquet")


def test_the_fraction_becomes_the_seconds(tmp_path):
    times = repair(tmp_path).time.dt.strftime("%H:%M:%S.%f")
    assert list(times) == ["10:11:00.000000", "10:11:05.123000", "10:12:29.550000"]


@pytest.mark.parametrize(
    ("last", "cause"),
    [
        (LAST.replace("00.29", "29.55"), "not one day's times"),
        (LAST.replace("10:12", "10:10"), "in order"),
        (LAST.replace(";300", ";900"), "its quantity is 1200"),
        (LAST.replace("21.5", "20.5"), "its low is 20.5"),
    ],
)
def test_a_day_that_fails_a_check_is_refused_by_name(tmp_path, last, cause):
    with pytest.raises(InputError, match=f"day.csv.*{cause}"):
        repair(tmp_path, last)
    assert not (tmp_path / "t.parquet").exists()


def test_a_repaired_day_has_the_closes_of_an_independent_vendors_bars(tmp_path):
    day, target = real_file("trades/petr4_2020/PETR4_20201204.csv"), tmp_path / "PETR4.parquet"
    repair_petr4([day], real_file("daily/petr4_1d.csv"), target, tmp_path / "checks.csv")
    ours = b3vol.read(target).set_index("time").price.resample("5min").last()
    bars = b3vol.read(real_file("bars/PETR4.csv")).set_index("time").close
    assert (ours - bars).dropna().abs().lt(0.005).agg(["mean", "size"]).tolist() == [1, 93]
