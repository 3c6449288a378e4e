import numpy as np
import pandas as pd
import pytest
from support import FIXTURES, simulated

from b3vol.data.days import Selection
from b3vol.data.simulation.market import session_trades
from b3vol.data.storage import store
from b3vol.errors import InputError
from b3vol.stages.clean import flag_outliers


def test_days_come_back_whole_and_pandas_reads_them(tmp_path):
    days = [
        flag_outliers(session_trades(*pair), {})
        for pair in simulated(end="2014-05-09", trades_per_day=999)
    ]
    store.write_days(path := tmp_path / "a.parquet", days)
    (back,) = store.read_days([path], Selection(start="2014-05-09"))
    assert (back.ticker, back.day, back.open, back.close) == ("SIM1", days[1].day, 36_000, 61_200)
    assert all(np.array_equal(back[name], values) for name, values in days[1].columns.items())
    frame = pd.read_parquet(path)
    assert len(frame) == sum(map(len, days)) and str(frame.time[0]) == "2014-05-08 10:00:00"


def test_a_file_stored_in_format_1_opens():
    (day,) = store.read_days([FIXTURES / "released/trades_format_1.parquet"])
    assert (day.ticker, str(day.day), day.close) == ("SIM1", "2014-05-08", 61_200)
    assert day["seconds"].tolist() == [36_000.5, 40_000] and day["price"].tolist() == [18.15, 18.16]


def test_a_newer_format_is_refused_by_name(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(store, "FORMAT_VERSION", 99)
        store.write_days(tmp_path / "a.parquet", [])
    with pytest.raises(InputError, match=r"a\.parquet: stored in format 99"):
        list(store.read_days([tmp_path / "a.parquet"]))
