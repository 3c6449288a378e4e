"""A paper's verdict and its sentences follow the findings, whatever they turn out to be."""

import re

import pandas as pd
import pytest
from support import ROOT

from b3vol.config.model import STUDY_TYPES
from b3vol.inference.effects import Effect
from b3vol.report.charts import Axis
from b3vol.report.claim_rows import size_with_unit
from b3vol.report.claims import FAILS, HOLDS, UNDECIDED
from b3vol.report.language import Language
from b3vol.report.verdicts import Summary, named, read_summary

FINDINGS = pd.read_csv(ROOT / "results/reference/b3/findings.csv").assign(holding=4)
PAPERS = FINDINGS.paper[FINDINGS.made_by == "paper"].unique()


def verdict(paper, code="en", **changes):
    findings = FINDINGS[FINDINGS.paper == paper].assign(**changes).to_dict("records")
    return Summary(read_summary(STUDY_TYPES[paper].folder()), Language(code)).verdict(findings)


@pytest.mark.parametrize("paper", PAPERS)
def test_a_summary_names_real_claims_and_gives_at_most_two_numbers_in_either_language(paper):
    findings = FINDINGS[FINDINGS.paper == paper].to_dict("records")
    for row in read_summary(STUDY_TYPES[paper].folder()):
        if row["claims"]:
            assert len(named(row["claims"], findings)) == len(row["claims"].split("|"))
    for code in ("en", "pt-BR"):
        found = verdict(paper, code)
        assert len(re.findall(r"\d[\d.,]*", found.says + found.finds)) <= 2
        assert "“" not in found.finds


@pytest.mark.parametrize(
    ("verdicts", "expected"),
    [
        ([HOLDS, HOLDS, HOLDS], "Holds"),
        ([HOLDS, FAILS, HOLDS], "Mostly holds"),
        ([HOLDS, FAILS, UNDECIDED], "Partly holds, partly fails"),
        ([UNDECIDED, UNDECIDED, HOLDS], "Partly holds, partly undecided"),
        ([FAILS, UNDECIDED, UNDECIDED], "Does not hold"),
        ([UNDECIDED] * 3, "Undecided"),
    ],
)
def test_the_verdict_and_its_sentences_change_with_the_findings(verdicts, expected):
    found = verdict("araujo2015", verdict=verdicts)
    assert found.verdict == expected
    assert ("lowers the variance by" in found.finds) == (verdicts[0] == HOLDS)


def test_simulated_data_gives_no_verdict_and_one_sample_in_four_is_said():
    assert verdict("alves2018", data="simulated").verdict == "Not tested"
    assert "inconclusive alone" in verdict("alves2018", holding=1).finds
    assert "inconclusive alone" not in verdict("alves2018", holding=3).finds


@pytest.mark.parametrize(
    ("unit", "expected"),
    [("% change", "0.38% change (0.00 to 0.75)"), ("skewness", "skewness: 0.38 (0.00 to 0.75)")],
)
def test_a_unit_comes_before_the_interval(unit, expected):
    assert size_with_unit(Effect(0.378, 0.003, 0.754), unit, unit, Language()) == expected


def test_an_axis_covers_the_known_values_with_round_ticks():
    axis = Axis([-3.2, None, float("nan"), 14])
    assert axis.ticks == [-5, 0, 5, 10, 15] and axis.at(0) == 25
