"""The report in Chromium. B3VOL_REPORT names a page to test in place of a small run's."""

import os
import shutil
from pathlib import Path
from urllib.parse import unquote, urlparse

import pytest
from playwright.sync_api import sync_playwright
from support import FIXTURES, run_workflow

import b3vol

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "google-chrome"))), None)
pytestmark = [
    pytest.mark.skipif(not CHROMIUM, reason="needs a browser: install Debian's chromium"),
    pytest.mark.xdist_group("browser"),
    pytest.mark.filterwarnings("ignore::b3vol.DataWarning"),
]
SMALL = {"dataset": "d", "null_days": 0}
CONFIG = {
    "name": "r",
    "datasets": {"d": {"simulate": {"end": "2014-04-03", "trades_per_day": 9000}}},
    "studies": {paper: {"paper": paper, **SMALL} for paper in ("araujo2015", "araujo2017")},
}
TICKERS = ["AAAA3", "BBBB3", "CCCC3"]
OWN = {
    "name": "r",
    "datasets": {"d": {"files": str(FIXTURES / "risk/book_ended.csv")}},
    "studies": {"risk": {"paper": "risk", "dataset": "d"}},
}


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    if "B3VOL_REPORT" in os.environ:
        return Path(os.environ["B3VOL_REPORT"]).resolve()
    run_workflow(folder := tmp_path_factory.mktemp("report"), CONFIG)
    return folder / "results/r/report.html"


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def visit(browser, report):
    """Fails on any error in the console, and if the front page asks for any other file."""
    faults, pages = [], []

    def visit(file=report, width=1440, scripts=True):
        size = {"width": width, "height": 800}
        pages.append(page := browser.new_page(viewport=size, java_script_enabled=scripts))
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", faults.append)
        page.goto((report.parent / file).as_uri())
        assert Path(file).name != "report.html" or not page.locator("img:not([src^=data])").count()
        return page

    yield visit
    for page in pages:
        page.close()
    assert faults == []


def test_the_first_screen_has_a_verdict_for_each_paper(visit, report):
    page = visit()
    rows = page.locator("#verdicts tbody tr")
    assert rows.count() == page.locator("main > section[id]").count() > 0
    box = rows.last.bounding_box()
    assert box["y"] + box["height"] < 800
    assert report.stat().st_size < 3e6 and len(page.text_content("main").split()) < 3000


def test_the_first_screen_of_ones_own_tickers_has_the_figures_and_the_notes(visit, tmp_path):
    run_workflow(tmp_path, OWN)
    page = visit(tmp_path / "results/r/report.html", width=360)
    book = b3vol.portfolio(FIXTURES / "risk/book_ended.csv", dict.fromkeys(TICKERS, 1 / 3)).iloc[-1]
    assert f"{book.value_at_risk:.1%}" in page.locator(".glance tbody").first.inner_text()
    assert book.note in page.inner_text(".glance")
    assert page.locator(".glance .doubt").last.bounding_box()["y"] < 800
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.locator(".card").count() == 4 and page.locator("path.beyond").count() > 0


def test_every_page_fits_a_phone_and_every_link_has_its_target(visit, report):
    links, targets = set(), set()
    for file in report.parent.glob("report*.html"):
        page = visit(file, width=360)
        page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, file.name
        ids = page.evaluate("[...document.querySelectorAll('[id]')].map(element => element.id)")
        assert len(ids) == len(set(ids))
        targets |= {f"{file.as_uri()}#{name}" for name in ids}
        links |= set(page.evaluate("[...document.links].map(link => link.href)"))
    assert {link for link in links if "#" in link} - targets == set()
    files = {Path(unquote(urlparse(link).path)) for link in links}
    assert [file for file in files if not file.is_file()] == []
    assert {*report.parent.glob("*/tables/*.tex")} <= files


def test_a_numbered_table_is_one_click_away_with_the_printed_numbers(visit):
    page = visit(scripts=False)
    page.locator("#araujo2015 .tables a").first.click()
    table = page.locator("#araujo2015-tables-table_01")
    assert table.locator("td i").first.is_visible() and 0 < table.bounding_box()["y"] < 200


def test_the_contents_stay_in_reach_and_open_a_folded_exhibit(visit):
    page = visit("report-araujo2015.html", width=360)
    page.evaluate("scrollTo(0, 3000)")
    page.click("#contents > summary")
    link = page.locator("nav a[href='#araujo2015-tables-hypotheses']")
    link.evaluate("link => link.parentElement.open = true")
    link.click()
    page.wait_for_selector("#araujo2015-tables-hypotheses table")
    assert 0 < page.locator("#araujo2015-tables-hypotheses").bounding_box()["y"] < 200


def test_the_ledger_filters_by_paper_and_verdict_without_scripts(visit):
    page = visit("report-ledger.html", scripts=False)
    page.select_option("#by-paper", "araujo2015")
    page.select_option("#by-verdict", "differs")
    rows = page.locator("#ledger tbody tr:visible").all_inner_texts()
    assert rows and all("araujo2015" in row for row in rows) and any("H02" in row for row in rows)


def test_a_published_value_stands_in_our_cell_and_prints_though_folded(visit):
    page = visit("report-araujo2015.html")
    cell = page.locator("#araujo2015-tables-hypotheses_printed td:has(i.differs)")
    assert not cell.is_visible()
    marks = cell.locator("sup").text_content()
    assert marks == "1,2"
    assert cell.text_content().replace(marks, "").replace(",", ".").split() == ["0.5436", "0.5435"]
    page.emulate_media(media="print")
    assert cell.evaluate("cell => cell.checkVisibility()") and not page.is_visible("nav")
