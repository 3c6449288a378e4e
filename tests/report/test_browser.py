"""The report in Chromium. B3VOL_REPORT names a page to test in place of a small run's."""

import os
import shutil
from pathlib import Path
from urllib.parse import unquote

import pytest
from playwright.sync_api import sync_playwright
from support import run_workflow

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "google-chrome"))), None)
pytestmark = [
    pytest.mark.skipif(not CHROMIUM, reason="needs a browser: install Debian's chromium"),
    pytest.mark.xdist_group("browser"),
]
SMALL = {"dataset": "d", "null_days": 0}
CONFIG = {
    "name": "r",
    "datasets": {"d": {"simulate": {"end": "2014-04-03", "trades_per_day": 9000}}},
    "studies": {paper: {"paper": paper, **SMALL} for paper in ("araujo2015", "araujo2017")},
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
    """Fails on any error in the console, and on any request beyond the file itself."""
    faults, pages = [], []

    def visit(width=1440, scripts=True):
        size = {"width": width, "height": 900}
        pages.append(page := browser.new_page(viewport=size, java_script_enabled=scripts))
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda r: r.url == report.as_uri() or faults.append(r.url))
        page.goto(report.as_uri())
        return page

    yield visit
    for page in pages:
        page.close()
    assert faults == []


def test_the_first_screen_has_the_summary_and_the_picture(visit):
    page = visit()
    assert page.inner_text("header > p").startswith(("b3vol ran", "O b3vol"))
    assert page.locator("#claims .claim circle").first.bounding_box()["y"] < 300


def test_nothing_scrolls_sideways_on_a_phone_even_with_every_fold_open(visit):
    page = visit(360)
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_every_link_has_its_target_and_no_exhibit_comes_twice(visit, report):
    page = visit()
    links = set(page.evaluate("[...document.links].map(link => link.getAttribute('href'))"))
    ids = page.evaluate("[...document.querySelectorAll('[id]')].map(element => element.id)")
    assert len(ids) == len(set(ids))
    assert {link[1:] for link in links if link[0] == "#"} - set(ids) == set()
    files = {report.parent / unquote(link) for link in links if link[0] != "#"}
    assert [file for file in files if not file.is_file()] == []
    assert {*report.parent.glob("*/tables/*.tex"), *report.parent.glob("*/figures/*.pdf")} <= files


def test_the_contents_stay_in_reach_and_open_a_folded_exhibit(visit):
    page = visit(360)
    page.evaluate("scrollTo(0, 3000)")
    page.click("#contents > summary")
    link = page.locator("nav a[href='#araujo2015-tables-hypotheses']")
    link.evaluate("link => link.parentElement.open = true")
    link.click()
    page.wait_for_selector("#araujo2015-tables-hypotheses table")
    assert 0 < page.locator("#araujo2015-tables-hypotheses").bounding_box()["y"] < 200


def test_the_ledger_filters_by_paper_and_verdict_without_scripts(visit):
    page = visit(scripts=False)
    page.click(".ledger > summary")
    page.select_option("#by-paper", "araujo2015")
    page.select_option("#by-verdict", "differs")
    rows = page.locator("#ledger tbody tr:visible").all_inner_texts()
    assert rows and all("araujo2015" in row and "H02" in row for row in rows)


def test_a_published_value_stands_in_our_cell_and_prints_though_folded(visit):
    page = visit()
    cell = page.locator("#araujo2015-tables-hypotheses_printed td:has(i.differs)")
    assert cell.text_content().replace(",", ".").split()[:2] == ["0.5436", "0.543512"]
    page.emulate_media(media="print")
    assert cell.evaluate("cell => cell.checkVisibility()") and not page.is_visible("nav")
