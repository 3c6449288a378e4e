import csv
import math
import re
from string import Formatter

import numpy as np
import pandas as pd
import pytest
from support import ROOT

from b3vol.config.model import STUDY_TYPES
from b3vol.inference.effects import Effect
from b3vol.report.claim_rows import claim_row
from b3vol.report.claims import (
    FAILS,
    HOLDS,
    UNDECIDED,
    Claim,
    above,
    below,
    beyond,
    crash_effects,
    within,
)
from b3vol.report.document import write_claims
from b3vol.report.language import Language
from b3vol.settings.study import Crash

REFERENCE = ROOT / "results/reference"


@pytest.mark.parametrize(
    ("region", "limits", "verdict"),
    [
        (within(1), (-0.4, -0.2), HOLDS),
        (within(1), (-2, 0.5), UNDECIDED),
        (within(1), (-2.1, -1.5), FAILS),
        (beyond(1), (-2.1, -1.5), HOLDS),
        (beyond(1), (-0.4, 0.2), FAILS),
        (beyond(1), (-2, 2), UNDECIDED),
        (above(0), (0.1, 5), HOLDS),
        (above(0), (0, 5), UNDECIDED),
        (below(0), (0.1, 5), FAILS),
        (below(0), (math.nan, math.nan), UNDECIDED),
    ],
)
def test_a_verdict_takes_an_interval_on_one_side(region, limits, verdict):
    assert Claim("", Effect(0, *limits, 100), "", region, "").verdict == verdict


def test_a_few_days_decide_nothing_and_the_row_says_so():
    row = claim_row(Claim("c", Effect(2, 1, 3, 4), "%", above(0), "e"), "real", Language())
    assert (row["verdict"], row["effect"], row["size"]) == (UNDECIDED, 2, "2.0% (1.0 to 3.0)")
    assert row["evidence"].startswith("4 days are too few")


def test_disagreements_are_stated(tmp_path):
    days = pd.bdate_range("2019-06-01", periods=400).astype(str)
    rows = pd.DataFrame({"day": days, "x": np.where(Crash().covers(days.to_series()), 99, -1.0)})

    def section(name, rows):
        both = crash_effects(
            rows, lambda r: Effect(m := r.x.mean(), m - 0.1, m + 0.1, len(r)), Crash()
        )
        claim = Claim("c", unit="", true_if=above(0), evidence="", **both)
        return {
            "name": name,
            "paper": "p",
            "label": f"the {name} sample",
            "english_claims": [claim_row(claim, "real", Language())],
        }

    write_claims([section("first", rows), section("second", rows[300:])], tmp_path / "claims.csv")
    found = pd.read_csv(tmp_path / "claims.csv")
    assert list(found.disagreement) == [
        "Without the crash: does not hold. On the second sample: does not hold.",
        "On the first sample: holds.",
    ]
    assert found.effect_without_crash[0] == -1 and found.effect_without_crash.isna()[1]


def test_both_araujo_papers_have_measured_effects_on_petr4():
    claims = pd.read_csv(REFERENCE / "b3/claims.csv")
    rows = claims[claims.study.isin(["araujo2015", "araujo2017"]) & (claims.made_by == "paper")]
    assert len(rows) == 7 and rows.paper_test.count() == 6  # The paper does not test its advice.
    assert (rows.lower < rows.effect).all() and (rows.effect < rows.upper).all()


def test_portuguese_numbers():
    assert Language("pt-BR").translate("{x:,.2f}", x=1234.5) == "1.234,50"


def gaps(text):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(text) if name}


def test_a_translation_has_the_gaps_of_its_original():
    paths = list((ROOT / "src/b3vol").rglob("portuguese.csv"))
    assert len(paths) > len(STUDY_TYPES)
    for path in paths:
        with path.open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        assert len({row["en"] for row in rows}) == len(rows), path
        assert [row for row in rows if gaps(row["en"]) != gaps(row["pt"])] == []


def test_every_template_text_is_translated():
    for path in (ROOT / "src/b3vol/report").glob("*.html"):
        # These two are rendered for the study of risk alone, with its catalogue.
        study = STUDY_TYPES["risk"](paper="risk") if path.stem in ("glance", "card") else None
        texts = set(re.findall(r'translate\("([^"]+)"', path.read_text()))
        assert texts - Language("pt-BR", study).catalogue.keys() == set(), path


@pytest.mark.parametrize("paper", STUDY_TYPES)
def test_every_claim_is_translated(paper):
    claims = pd.concat(map(pd.read_csv, REFERENCE.glob("*/claims.csv"))).query("paper == @paper")
    known = Language("pt-BR", STUDY_TYPES[paper](paper=paper)).catalogue
    assert {*claims.claim, *claims.unit} - known.keys() == set()


@pytest.mark.parametrize("study", STUDY_TYPES.values())
def test_every_exhibit_has_a_title_and_a_caption_in_both_languages(study):
    for entry in (entry for entry in study.entries() if "/" in entry.file):
        assert entry.title and entry.title_pt and gaps(entry.title) == gaps(entry.title_pt)
        assert "" != entry.caption != entry.caption_pt != ""


@pytest.mark.parametrize(
    ("days", "kind", "verdict"), [(29, None, UNDECIDED), (30, None, HOLDS), (0, "design", HOLDS)]
)
def test_a_verdict_on_data_takes_thirty_days(days, kind, verdict):
    assert Claim("", Effect(2, 1, 3, days), "", above(0), "", kind=kind).verdict == verdict


def test_an_unknown_language_is_refused():
    with pytest.raises(ValueError, match="choose from en, pt-BR"):
        Language("pt")


def test_codes_are_explained_with_the_studys_own_minutes_and_glossary():
    study = STUDY_TYPES["araujo2015"](paper="araujo2015", edge_minutes=20)
    language = Language("en", study, {"M1": "past afternoons"})
    assert language.explain("t_sp15_cu15") == "filtered, without the first 20 minutes"
    assert (language.explain("M1"), language.label("M1")) == ("M1: past afternoons", "M1")
