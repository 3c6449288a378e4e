"""The claims and tables that we add to the two papers, on simulated bars and made-up losses."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from support import simulated_bars, with_prices

from b3vol.common.warning_log import WarningLog
from b3vol.config import catalog
from b3vol.papers.alves2018.gains import median_change, paired, two_days_share
from b3vol.papers.alves2018.measures import intraday_returns, part_of
from b3vol.papers.alves2018.regressions import EQUATIONS, expanding_fits, log_forecasts
from b3vol.papers.carvalho2003.coverage import misses_by_sample, rate
from b3vol.report.claim_rows import claim_row
from b3vol.report.claims import HOLDS, UNDECIDED
from b3vol.report.language import Language
from b3vol.report.tables import table_text
from b3vol.stages.frames import Results
from b3vol.stages.per_ticker import labelled

PAPERS = ["carvalho2003", "alves2018"]
CRASH = {"start": "2017-06-01", "end": "2017-06-30"}


@cache
def bars():
    return simulated_bars(trades_per_day=150, persistence=0.9)


def analysed(paper, days):
    study = catalog.load(paper, "settings").Settings(paper=paper, crash=CRASH)
    warnings = WarningLog()
    frames = catalog.load(paper, "analysis").analyse(study, days, warnings)
    dates = pd.DataFrame({"day": [str(day.day) for day in days]})
    return study, labelled("SIM1", {**frames, "problems": warnings.frame(), "dates": dates})


@cache
def whole(paper):
    return analysed(paper, bars())


def built(paper, study, frames):
    return catalog.load(paper, "exhibits").build(Results(frames, {}), study, "simulated")


@pytest.mark.parametrize("paper", PAPERS)
def test_claims_have_sizes_with_and_without_the_crash_in_both_languages(paper):
    study, frames = whole(paper)
    exhibits, language = built(paper, study, frames), Language("pt-BR", study)
    assert {table.name for table in exhibits.tables} == set(study.tables())
    for table in exhibits.tables:
        table_text(table, language)
    for claim in exhibits.claims:
        assert claim.effect.lower <= claim.effect.estimate <= claim.effect.upper
        assert (
            claim.without_crash.days < claim.effect.days
            if claim.without_crash
            else "test period" in claim.text
        )
        assert "nan" not in claim_row(claim, "simulated", language)["evidence"].split()
    assert not language.untranslated
    assert exhibits.claims[0].verdict == HOLDS or paper == "carvalho2003"


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("paper", PAPERS)
@pytest.mark.parametrize("flat", [False, True])
def test_thin_data_decides_nothing_and_says_why(paper, flat):
    days = [with_prices(day, np.ones_like) for day in bars()[:260]] if flat else bars()[:5]
    study, frames = analysed(paper, days)
    exhibits = built(paper, study, frames)
    rows = [claim_row(claim, "simulated", Language()) for claim in exhibits.claims]
    assert {row["verdict"] for row in rows} == {UNDECIDED} and exhibits.problems()


def test_the_repeated_exercise_starts_as_the_paper_s():
    frames = whole("carvalho2003")[1]
    paper, repeated = frames["forecasts"].query("sample == 'out'"), frames["repeated"]
    columns = ["mean", "realized", "realized_corrected", "garch"]
    np.testing.assert_allclose(repeated[columns][:79], paper[columns], rtol=1e-9)
    assert len(repeated) == len(bars()) - 300 and repeated.notna().all(axis=None)


@pytest.mark.parametrize(
    ("paper", "frame", "columns"),
    [
        ("carvalho2003", "repeated", ["mean", "realized", "realized_corrected", "garch"]),
        ("alves2018", "afternoons", ["forecast"]),
    ],
)
def test_no_added_forecast_sees_its_future(paper, frame, columns):
    # Day 379 starts a fit of Carvalho's. Alves may see its morning, and nothing after.
    rng, origin = np.random.default_rng(1), 379

    def shaken(day, clock=0):
        noise = 0.02 * rng.standard_normal(len(day)) * (day["seconds"] >= clock)
        return replace(day, columns={**day.columns, "close": day["close"] * np.exp(noise)})

    days = [*bars()[:origin], shaken(bars()[origin], 14 * 3600), *map(shaken, bars()[origin + 1 :])]
    before, after = whole(paper)[1][frame], analysed(paper, days)[1][frame]
    known = before.day <= str(bars()[origin].day)
    np.testing.assert_allclose(before[columns][known], after[columns][known], rtol=1e-12)
    assert (before[columns] != after[columns])[~known].any(axis=1).all()


@pytest.mark.filterwarnings("ignore:.*rank")
def test_expanding_fits_equal_statsmodels():
    rng = np.random.default_rng(2)
    regressors = rng.normal(-9, 1, (120, 3))
    regressors[:70, 2] = 0
    target = regressors[:, 0] + rng.standard_normal(120)
    target[7] = regressors[9, 1] = np.nan
    means, errors = expanding_fits(target, regressors, 50, 22)
    design = sm.add_constant(regressors)
    for day in (50, 71, 72, 119):
        origin = day - (day - 50) % 22
        fit = sm.OLS(target[:origin], design[:origin], missing="drop").fit()
        assert (means[day - 50], errors[day - 50]) == pytest.approx(
            (design[day] @ fit.params, fit.scale), rel=1e-9
        )


def squared_errors(rng, tickers=5):
    """Two equally good forecasts of 45 days, whose errors move together across tickers."""
    shared, *own = rng.standard_normal((3, 1, 45)) + rng.standard_normal((3, tickers, 45))
    loss, base = (((shared + 0.5 * error) ** 2).ravel() for error in own)
    ticker, day = np.divmod(np.arange(45 * tickers), 45)
    return pd.DataFrame({"ticker": ticker, "day": day, "loss": loss, "loss_base": base})


def test_one_distorted_ticker_does_not_rule_the_median_change():
    rows = squared_errors(np.random.default_rng(3))
    rows["loss"] = rows.loss_base * np.repeat([0.7, 0.8, 0.9, 1.1, 76], 45)
    assert median_change(rows, 1).estimate == pytest.approx(-10)


def test_the_median_change_seldom_finds_a_gain_between_equals():
    rng = np.random.default_rng(4)
    assert np.mean([median_change(squared_errors(rng), 1).upper < 0 for _ in range(60)]) < 0.1


def test_the_share_of_two_days_and_a_rate_without_misses():
    rows = pd.DataFrame({"day": [1, 1, 2, 3, 4], "loss": 0.0, "loss_base": [2, 2, 3, 2, 1]})
    assert two_days_share(rows) == 70
    assert np.isnan(rate("loss", rows).upper)


def test_alves_bipower_variation_follows_its_formula():
    frames = whole("alves2018")[1]
    returns = intraday_returns(bars(), whole("alves2018")[0])
    first = np.abs(returns["return"][returns.day == returns.day[0]].to_numpy())
    assert frames["daily"].bpv_day[0] == pytest.approx(first[1:] @ first[:-1] / (2 / np.pi))


def test_a_forecast_from_logarithms_is_the_lognormal_mean():
    rng = np.random.default_rng(5)
    daily = pd.DataFrame({"rv_afternoon": np.exp(rng.standard_normal(4000))})
    study = whole("alves2018")[0].model_copy(update={"first_fit_days": 3000})
    forecasts = log_forecasts(daily, EQUATIONS["M1"], study, 22).forecast
    assert forecasts.mean() == pytest.approx(np.exp(0.5), rel=0.05)


def test_unknown_parts_of_the_day_and_readings_are_refused():
    frames = whole("alves2018")[1]
    with pytest.raises(ValueError, match="choose from day, morning, afternoon"):
        part_of(frames["returns"], "evening")
    with pytest.raises(ValueError, match="choose from short, long"):
        paired(frames["afternoons"], "longer", "M5", "M1")


@pytest.mark.parametrize(("between_bars", "squares"), [(False, 1 + 1), (True, 1 + 9)])
def test_carvalho_counts_the_move_between_bars_only_if_asked(between_bars, squares):
    prices = {"open": np.exp([0, 0.03]), "close": np.exp([0.01, 0.04])}
    day = replace(bars()[0], columns={"seconds": np.arange(2.0), **prices})
    study = whole("carvalho2003")[0].model_copy(update={"between_bars": between_bars})
    daily = catalog.load("carvalho2003", "analysis").analyse(study, [day], WarningLog())["daily"]
    assert 1e4 * daily.realized[0] == pytest.approx(squares)


def test_a_return_outside_only_the_narrower_interval_is_its_excess():
    variances = {"realized": 1.0, "realized_corrected": np.nan, "garch": 4.0}
    rows = pd.DataFrame({"ticker": "A", "day": [1, 2, 3], "return": [1.9, -2.0, 4.0], **variances})
    rows = rows.assign(mean=0.0, sample="out")
    misses = misses_by_sample({"forecasts": rows, "repeated": rows}, 0.95)["out"]
    assert list(misses.realized) == [0, 100, 100] and list(misses.excess) == [0, 100, 0]
    assert misses.realized_corrected.isna().all()
