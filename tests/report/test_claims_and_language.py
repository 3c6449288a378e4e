import csv
import re
from string import Formatter

import pandas as pd
import pytest
from support import ROOT

from b3vol.config.model import STUDY_TYPES
from b3vol.report.claims import FAILS, HOLDS, UNDECIDED, by_majority, improvement
from b3vol.report.language import Language

REFERENCE = ROOT / "results/reference"


@pytest.mark.parametrize(
    ("outcomes", "days", "verdict"),
    [
        ([True, True, False], 100, HOLDS),
        ([False, False, None], 100, FAILS),
        ([True, False, None], 100, UNDECIDED),
        ([True, True, True], 4, UNDECIDED),
    ],
)
def test_a_verdict_needs_a_majority_and_enough_days(outcomes, days, verdict):
    assert by_majority("", outcomes, "", days).verdict == verdict


def test_a_gain_that_may_be_chance_decides_nothing():
    assert [improvement(*case) for case in [(1, 0.01), (1, 0.3), (-1, 0.3)]] == [True, None, False]


def test_four_days_of_trades_are_too_little():
    claims = pd.read_csv(REFERENCE / "b3/claims.csv")
    assert set(claims.verdict[claims.paper.str.startswith("araujo")]) == {UNDECIDED}


def test_portuguese_numbers():
    assert Language("pt-BR")("{x:,.2f}", x=1234.5) == "1.234,50"


def gaps(text):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(text) if name}


def test_a_translation_has_the_gaps_of_its_original():
    with (ROOT / "src/b3vol/report/portuguese.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len({row["en"] for row in rows}) == len(rows) > 300
    assert [row for row in rows if gaps(row["en"]) != gaps(row["pt"])] == []


def test_every_claim_and_template_text_is_translated():
    templates = "".join(path.read_text() for path in (ROOT / "src/b3vol/report").glob("*.html"))
    texts = set(re.findall(r'say\("([^"]+)"', templates))
    texts |= {c for path in REFERENCE.glob("*/claims.csv") for c in pd.read_csv(path).claim}
    assert texts - Language("pt-BR").catalogue.keys() == set()


@pytest.mark.parametrize("study", STUDY_TYPES.values())
def test_every_exhibit_has_a_title_and_a_caption_in_both_languages(study):
    for entry in (entry for entry in study.entries() if "/" in entry.file):
        assert entry.title and entry.title_pt and gaps(entry.title) == gaps(entry.title_pt)
        assert "" != entry.caption != entry.caption_pt != ""
