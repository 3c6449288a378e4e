import io
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date, timedelta
from email.utils import formatdate

import exports
import pandas as pd
import pytest
from runs import Project
from support import run_workflow

from b3vol.data.acquisition.fetch import Fetcher, NoTrades
from b3vol.data.hours import b3_today, trading_days
from b3vol.errors import InputError

DAY = date(2025, 4, 3)


def zipped(text):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("trades.txt", text)
    return buffer.getvalue()


def day_file(day=DAY, rows=None, ticker="SIM1"):
    return zipped(exports.b3_text(exports.trades(400, str(day))[:rows], ticker=ticker))


@pytest.fixture
def fetcher(server, tmp_path):
    return Fetcher(server.address + "/{ticker}/{day}", tmp_path / "archive", attempts=1, pause=0)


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
        dataset = {
            "tickers": ["SIM1"],
            "fetch": {"days": [day], "address": fetcher.address, "pause": 0},
        }
        run_workflow(
            tmp_path,
            {"name": "t", "datasets": {"d": dataset}, "studies": {"s": study}},
            "--until",
            "quality",
        )
    assert pd.read_csv(tmp_path / "results/t/quality.csv").days.tolist() == [2]
    assert len(server.requests) == 2


@pytest.mark.parametrize(
    ("ticker", "kind"),
    [("PETR4", 2), ("HASH11", 2), ("NFLX34", 2), ("WINJ25", 1), ("DI1F27", 1), ("PETRD350", 1)],
)
def test_derivatives_are_asked_for_as_derivatives(server, fetcher, ticker, kind):
    server.replies[f"/{ticker}/{DAY}?type={kind}"] = [(200, day_file(ticker=ticker))]
    replace(fetcher, address=f"{fetcher.address}?type=2").fetch(ticker, DAY)
    assert fetcher.path(ticker, DAY).exists()


def test_jobs_that_share_an_archive_take_turns_and_pause(server, fetcher):
    tickers = ["SIM1", "SIM2", "SIM3"]
    server.replies = {f"/{t}/{DAY}": [(200, day_file(ticker=t))] for t in tickers}
    with ThreadPoolExecutor() as pool:
        list(pool.map(replace(fetcher, pause=0.2).fetch, tickers, [DAY] * 3))
    assert pd.Series(server.times).diff().min() >= 0.2


@pytest.mark.parametrize("wait", [lambda: 1, lambda: formatdate(time.time() + 2.5, usegmt=True)])
def test_retry_after_is_honoured(server, fetcher, wait):
    body = day_file()
    server.replies[f"/SIM1/{DAY}"] = [(429, b"", {"Retry-After": wait()}), (200, body)]
    replace(fetcher, attempts=2).fetch("SIM1", DAY)
    assert server.times[1] - server.times[0] >= 1


def test_an_endless_wait_is_an_error(server, fetcher):
    server.replies[f"/SIM1/{DAY}"] = [(503, b"", {"Retry-After": 86400})]
    with pytest.raises(InputError, match="a wait of 86400 seconds"):
        replace(fetcher, attempts=2).fetch("SIM1", DAY)


def test_a_404_stops_no_download_and_an_empty_day_is_asked_for_again(server, fetcher, tmp_path):
    first, second = trading_days(b3_today() - timedelta(20), b3_today() - timedelta(1))[-2:]
    server.replies = {f"/SIM1/{first}": [(200, day_file(first))], f"/SIM1/{second}": [(200, b"")]}
    project = Project(tmp_path, days=())
    fetch = {"last": 2, "address": fetcher.address, "pause": 0}
    project.config["datasets"]["d"] = {"tickers": ["SIM0", "SIM1"], "fetch": fetch}
    assert "does not know the ticker SIM0" in project.fail("quality").splitlines()[-1]
    assert (tmp_path / f"archive/b3/SIM1/{first}.zip").exists()

    project.dataset["tickers"] = ["SIM1"]
    project.run("quality")
    assert server.requests.count(f"/SIM1/{second}") == 2
    assert not [job for job in project.jobs_run() if job.startswith("fetch")]
    server.replies[f"/SIM1/{second}"] = [(200, day_file(second))]
    project.run("quality")
    assert pd.read_csv(project.results / "quality.csv").days.tolist() == [2]
