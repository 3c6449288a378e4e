import io
import zipfile
from datetime import date

import exports
import pandas as pd
import pytest
from support import run_workflow

from b3vol.data.fetch import Fetcher, NoTrades
from b3vol.data.hours import b3_today
from b3vol.errors import InputError

DAY = date(2025, 4, 3)


def zipped(text):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("trades.txt", text)
    return buffer.getvalue()


def day_file(day=DAY, rows=None):
    return zipped(exports.b3_text(exports.trades(400, str(day))[:rows]))


@pytest.fixture
def fetcher(server, tmp_path):
    return Fetcher(server.address + "/{ticker}/{day}", tmp_path / "archive", attempts=1)


def test_a_day_is_downloaded_once(server, fetcher):
    server.replies[f"/SIM1/{DAY}"] = [(200, body := day_file())]
    for _ in range(2):
        fetcher.fetch("SIM1", DAY)
    assert fetcher.path("SIM1", DAY).read_bytes() == body and len(server.requests) == 1


@pytest.mark.parametrize(
    ("reply", "error", "message"),
    [
        ((200, b""), NoTrades, "empty"),
        ((200, day_file(rows=0)), NoTrades, "holiday"),
        ((200, b"\n<html>Manutencao</html>"), InputError, "http://127.*HTML page"),
        ((404, b""), InputError, "does not know the ticker SIM1"),
        ((200, day_file()[:-99]), InputError, "http://127.*truncated"),
        ((200, day_file(date(2025, 4, 2))), InputError, "holds 2025-04-02 instead"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_data_is_never_stored(server, fetcher, reply, error, message):
    server.replies[f"/SIM1/{DAY}"] = [reply]
    with pytest.raises(error, match=message):
        fetcher.fetch("SIM1", DAY)
    assert not list(fetcher.path("SIM1", DAY).parent.iterdir())


def test_today_is_not_even_asked_for(server, fetcher):
    with pytest.raises(NoTrades, match="partial"):
        fetcher.fetch("SIM1", b3_today())
    assert not server.requests


def test_the_archive_outlives_the_servers_memory(server, fetcher, tmp_path):
    study = {"paper": "araujo2015", "dataset": "d", "rrtscov": {"slow": 10}}
    for day in (DAY, date(2025, 4, 4)):
        server.replies = {f"/SIM1/{day}": [(200, day_file(day))]}
        dataset = {"tickers": ["SIM1"], "fetch": {"days": [day], "address": fetcher.address}}
        run_workflow(
            tmp_path,
            {"name": "t", "datasets": {"d": dataset}, "studies": {"s": study}},
            "--until",
            "quality",
        )
    assert pd.read_csv(tmp_path / "results/t/quality.csv").days.tolist() == [2]
    assert len(server.requests) == 2
