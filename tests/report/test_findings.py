"""The rule that makes one finding of a claim's samples."""

from dataclasses import astuple

import numpy as np
import pandas as pd
import pytest

from b3vol.inference.combining import Sample, combined
from b3vol.inference.effects import Effect, pooled_mean
from b3vol.report.claim_rows import claim_row
from b3vol.report.claims import FAILS, HOLDS, UNDECIDED, Claim, above
from b3vol.report.findings import write_findings
from b3vol.report.language import Language


def in_year(year, *limits, days=250):
    return Sample(Effect(*limits, days), f"{year}-01-01", f"{year}-12-31")


def test_copies_of_a_sample_tell_no_more_than_one():
    sample = in_year(2020, 2, -1, 3)
    assert astuple(combined([sample] * 5)) == pytest.approx(astuple(sample.effect))


def test_four_years_halve_each_margin_unless_they_share_their_errors():
    samples = [in_year(year, 2, 0, 3) for year in (2010, 2013, 2014, 2015)]
    assert astuple(combined(samples)) == pytest.approx((2, 1, 2.5, 1000))
    assert astuple(combined(samples, errors_are_shared=True)) == (2, 0, 3, 1000)


def test_a_sample_weighs_by_its_days_and_not_by_its_precision():
    assert (
        combined([in_year(2010, 0, -9, 9, days=300), in_year(2011, 4, 3, 5, days=100)]).estimate
        == 1
    )


def test_overlapping_samples_of_one_series_keep_their_coverage():
    rng, dates = np.random.default_rng(1), pd.date_range("2020-01-01", periods=600).astype(str)
    covered = []
    for _ in range(300):
        values = rng.normal(size=600)
        parts = slice(0, 400), slice(100, 200), slice(100, 400), slice(350, 600)
        found = combined(
            [Sample(pooled_mean(values[p], dates[p]), dates[p][0], dates[p][-1]) for p in parts]
        )
        covered.append(found.lower <= 0 <= found.upper)
    assert found.days == 600 and 0.93 <= np.mean(covered) <= 0.99


def findings(tmp_path, *effects, kinds=("real", "real"), headline=True, days=250):
    sections = []
    for year, (limits, kind) in enumerate(zip(effects, kinds, strict=True), 2010):
        claim = Claim(
            "Up.", Effect(*limits, days), "%", above(0), "", published=9, headline=headline
        )
        span = f"{year}-01-01", f"{year}-12-31"
        rows = [claim_row(claim, kind, Language())]
        claims = {"claims": rows, "english_claims": rows}
        sections.append({"name": f"s{year}", "paper": "p", "span": span, **claims})
    write_findings(sections, tmp_path / "findings.csv")
    return pd.read_csv(tmp_path / "findings.csv", keep_default_na=False).to_dict("records")


@pytest.mark.parametrize(
    ("effects", "verdict", "disagreement"),
    [
        ([(1, -0.1, 2.1), (1, -0.1, 2.1)], HOLDS, ""),
        ([(1, 0.5, 1.5), (-3, -3.5, -2.5)], FAILS, "It holds on s2010, and not on s2011."),
        ([(1, 0.5, 1.5), (3, 2.5, 3.5)], HOLDS, "It is lower on s2010 than on s2011, beyond"),
        ([(1, -3, 5), (1, np.nan, np.nan)], UNDECIDED, "s2011 gives no interval."),
    ],
)
def test_a_claim_gets_one_verdict_and_its_samples_disagreement(
    tmp_path, effects, verdict, disagreement
):
    (row,) = findings(tmp_path, *effects)
    assert row["verdict"] == verdict and row["printed_size"] == "outside our interval"
    assert row["disagreement"].startswith(disagreement) and bool(row["disagreement"]) == bool(
        disagreement
    )


def test_simulated_samples_and_minor_claims_stay_out(tmp_path):
    effects = (-5, -6, -4), (9, 8, 10)
    (row,) = findings(tmp_path, *effects, kinds=("simulated", "real"))
    assert (row["effect"], row["studies"], row["printed_size"]) == (
        9,
        "s2011",
        "within our interval",
    )
    assert not findings(tmp_path, *effects, headline=False)


@pytest.mark.parametrize("kind", ["real", "simulated"])
def test_too_few_days_decide_nothing_whatever_the_data(tmp_path, kind):
    (row,) = findings(tmp_path, (9, 8, 10), kinds=[kind], days=10)
    assert row["verdict"] == UNDECIDED
