"""The contest and the curve."""

import json
from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from arch.bootstrap import MCS
from daily_measures import bar_days
from matplotlib.figure import Figure
from numpy.lib.stride_tricks import sliding_window_view
from scipy.signal import lfilter
from scipy.stats import norm

from b3vol.common.warning_log import WarningLog
from b3vol.config import catalog
from b3vol.data.actions import Actions
from b3vol.inference.forecasts import loss_change, qlike
from b3vol.report.claim_rows import claim_row
from b3vol.report.claims import WITHOUT_CRASH, crash_samples
from b3vol.report.language import Language
from b3vol.report.tables import table_text
from b3vol.report.writing import write_study
from b3vol.settings.study import Crash
from b3vol.stages.frames import Results
from b3vol.studies.contest.claims import risk_claims
from b3vol.studies.contest.confidence_sets import confidence_set

SIZES = {"contest": {"draws": 100}, "curve": {"minutes": [5, 30], "variants": ["c_cp15_cu15"]}}
FEW = ("har", "garch", "har_j")


@cache
def built(paper, days, size=0.002, models=FEW):
    study = catalog.load(paper, "settings").Settings(
        paper=paper, window=100, models=list(models), **SIZES[paper]
    )
    inputs = SimpleNamespace(days_by_ticker=lambda _: bar_days(days, size=size), actions=Actions())
    frames = catalog.load(paper, "analysis").run(inputs, study)
    exhibits = catalog.load(paper, "exhibits").build(Results(frames, {}), study, "bars")
    return study, exhibits, {table.name: table.frame for table in exhibits.tables}


@pytest.mark.parametrize("paper", SIZES)
@pytest.mark.parametrize(
    "data", [(200,), (132,), (5,), (5, 0.0), (112, 0.002, ("har", "yesterday"))], ids=str
)
def test_any_sample_gives_every_exhibit_in_portuguese(paper, data):
    study, exhibits, tables = built(paper, *data)
    assert list(tables) and set(tables) == set(study.tables())
    assert {plot.name for plot in exhibits.plots} == set(study.figures())
    language = Language("pt-BR", study)
    for table in exhibits.tables:
        table_text(table, language)
    for claim in exhibits.claims:
        claim_row(claim, "simulated", language)
    for plot in exhibits.plots:
        plot.draw(Figure())
    assert not language.untranslated
    assert tables["problems"].problem.str.contains("too short").any() == (data[0] == 5)


def test_the_curves_baseline_is_the_contest():
    contest, curve = (built(paper, 200)[2] for paper in SIZES)
    ranks = contest["ranking"].set_index("model").qlike_rank
    assert curve["rankings"].iloc[0][list(FEW)].to_dict() == ranks.to_dict()
    claim = built("contest", 200)[1].claims[0]
    assert curve["agreement"].change[0] == pytest.approx(claim.effect.estimate, rel=1e-9)


def test_the_curve_changes_one_choice_at_a_time():
    tables = built("curve", 200)[2]
    effects, levels = tables["effects"].set_index("option"), tables["measures"]
    levels = levels.set_index(["minutes", "estimator"]).level - 100
    assert list(effects.choice) == ["estimator"] * 3 + ["interval"]
    assert effects.change["medrv"] == pytest.approx(levels[5, "medrv"])
    assert effects.change["30 min"] == pytest.approx(levels[30, "rcov"])
    assert ((effects.lower < effects.change) & (effects.change < effects.upper)).all()


def test_a_target_that_touches_the_crash_goes_with_it():
    rows = pd.DataFrame(
        {
            "day": ["2020-02-14", "2020-02-19", "2020-04-30", "2020-05-04"],
            "last_day": ["2020-02-20", "2020-02-27", "2020-05-07", "2020-05-08"],
        }
    )
    assert list(crash_samples(rows, Crash())[WITHOUT_CRASH].index) == [0, 3]


def test_a_set_keeps_the_best_and_its_twin_and_drops_a_worse_model():
    rng = np.random.default_rng(2)
    losses = pd.DataFrame(rng.normal([5, 5, 6], size=(400, 3)), columns=["best", "equal", "worse"])
    p_values = confidence_set(losses.assign(twin=losses.best), 500, rng)
    assert p_values.worse < 0.01 < min(p_values.best, p_values.equal)
    assert p_values.twin == p_values.best


def test_on_many_independent_days_the_set_is_near_that_of_arch():
    rng = np.random.default_rng(3)
    losses = pd.DataFrame(rng.normal([5, 5.02, 5.04, 5.2], size=(5000, 4)))
    theirs = MCS(losses, 0.1, 500, 1, bootstrap="circular", seed=1)
    theirs.compute()
    expected = theirs.pvalues.Pvalue.sort_index()
    np.testing.assert_allclose(confidence_set(losses, 1000, rng), expected, atol=0.08)


def equally_good(rng, horizon, models=2, days=330, tickers=5):
    """Losses whose errors persist, overlap and are mostly common to the tickers."""

    def noise(*shape):
        return 0.8 * rng.normal(size=(*shape, 1, days + 80)) + 0.6 * rng.normal(
            size=(*shape, tickers, days + 80)
        )

    variance = np.exp(lfilter([0.15], [1, -0.95], noise()) + 0.4 * noise())
    target = sliding_window_view(variance, horizon, axis=1).mean(axis=2)[:, -days:]
    forecasts = np.exp(lfilter([0.15], [1, -0.8], noise(models)))[..., -days:]
    return qlike(target, 1.2 * forecasts)


@pytest.mark.parametrize("horizon", [1, 22])
def test_the_interval_of_a_change_in_loss_keeps_its_size(horizon):
    rng, days = np.random.default_rng(horizon), np.tile(np.arange(330), 5)
    changes = [
        loss_change(*equally_good(rng, horizon).reshape(2, -1), days, horizon) for _ in range(100)
    ]
    # The rate is about 8%, and a hundred samples measure it to 3 points.
    assert np.mean([not change.lower < 0 < change.upper for change in changes]) < 0.15


@pytest.mark.parametrize("horizon", [1, 22])
def test_the_pooled_set_keeps_equally_good_models(horizon):
    rng = np.random.default_rng(1)
    samples = (pd.DataFrame(equally_good(rng, horizon, 8).sum(axis=1).T) for _ in range(100))
    assert np.mean([confidence_set(x, 200, rng, horizon).min() < 0.1 for x in samples]) < 0.25


def test_a_model_that_is_dropped_later_never_has_a_lower_p_value():
    # Five models are about equally bad. Each test among fewer of them is more decisive.
    rng = np.random.default_rng(4)
    noise = rng.standard_normal((2000, 6))
    losses = pd.DataFrame(noise - noise.mean(axis=0) + [0, 0.060, 0.061, 0.062, 0.063, 0.064])
    together, in_a_pair = (confidence_set(x, 1000, rng) for x in (losses, losses[[0, 1]]))
    assert together.min() > 0.2 > in_a_pair.min()


def test_the_value_at_risk_is_exceeded_beyond_the_normal_one_percent_quantile():
    returns = norm.ppf([0.009, 0.011, 0.5, 0.995])
    rows = pd.DataFrame({"day": list("abcd"), "return": returns, "har": 1.0})
    study = built("contest", 5)[0].model_copy(update={"models": ["har"]})
    (claim,) = risk_claims(rows.assign(design="return_variance"), study)
    assert claim.facts["most"] == 25


def test_the_curves_claim_takes_the_least_favourable_recipe():
    _, exhibits, tables = built("curve", 200)
    changes = tables["agreement"].change
    assert changes.nunique() == 2 and exhibits.claims[-1].effect.estimate == changes.max()


def test_all_claims_of_our_own_studies_are_marked_as_ours(tmp_path):
    study, exhibits, _ = built("curve", 200)
    outputs = tmp_path, tmp_path / "ledger.parquet", tmp_path / "section.json"
    write_study(replace(exhibits, plots=[]), study, "curve", "en", *outputs, WarningLog())
    claims = json.loads(outputs[-1].read_bytes())["claims"]
    assert {claim["made_by"] for claim in claims} == {"b3vol"}
