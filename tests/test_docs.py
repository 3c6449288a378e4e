import re
import runpy

import pandas as pd
import pytest
from PIL import Image
from support import ROOT

FINDINGS = runpy.run_path(str(ROOT / "docs/findings/make.py"))
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), ROOT / "config/README.md"]


def test_the_findings_are_the_snapshots():
    for path, text in FINDINGS["texts"]().items():
        assert path.read_text(encoding="utf-8") == text, "run docs/findings/make.py"
    with Image.open(FINDINGS["PICTURE"]) as picture:
        assert picture.info["Comment"] == FINDINGS["snapshot_digest"]()


def test_the_rates_of_false_rejection_are_the_snapshots():
    page = (ROOT / "docs/papers/araujo.md").read_text(encoding="utf-8").split("| Rejects |")[1]
    typed = re.findall(r"(\d+)%(?=[,| ]+(?:\d|\n))", page.split("\n\n")[0] + "\n")
    old, new = (
        pd.read_csv(
            FINDINGS["SNAPSHOT"] / f"araujo{year}/tables/false_rejections.csv"
        ).rejection_rate
        for year in (2015, 2017)
    )
    rates = [old[1], old[2], new[1], new[0], new[3], new[2], old[3], old[4]]
    assert typed == [f"{100 * rate:.0f}" for rate in rates]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
