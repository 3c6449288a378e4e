import numpy as np
import pytest
from daily_measures import reference_days

from b3vol.errors import NotEstimable
from b3vol.forecasting.catalog import INSANITY_FILTERS, MODELS, RETURN_MODELS
from b3vol.forecasting.insanity_filter import Range, filter_forecasts
from b3vol.forecasting.rolling import next_forecasts, rolling_forecasts
from b3vol.models.har import fit_har, har_design

DAILY = reference_days()[:340].drop(columns="day")


@pytest.mark.parametrize("refit_days", [1, 7])
@pytest.mark.parametrize("model", MODELS)
def test_no_forecast_at_any_horizon_uses_its_own_first_day_or_later(model, refit_days):
    changed = DAILY.copy()
    changed[321:] *= 3
    before, after = (rolling_forecasts(d, model, refit_days=refit_days) for d in (DAILY, changed))
    for rule in INSANITY_FILTERS:
        np.testing.assert_array_equal(before.variances(rule)[:22], after.variances(rule)[:22])
    np.testing.assert_array_equal(before.return_variance()[:22], after.return_variance()[:22])
    assert before.unfiltered.mean(axis=0) == pytest.approx([DAILY.rcov[300:].mean()] * 3, rel=0.5)
    assert (before.unfiltered[22] != after.unfiltered[22]).all()


@pytest.mark.parametrize("model", MODELS)
def test_the_last_window_gives_what_the_contest_scored(model):
    rolled, last = rolling_forecasts(DAILY, model), next_forecasts(DAILY[:-1], model)
    assert list(last.horizon) == [1, 5, 22]
    np.testing.assert_allclose(last.variance, rolled.variances()[-1], rtol=1e-6)


@pytest.mark.parametrize("model", MODELS)
def test_every_model_forecasts_the_target_whatever_the_size_of_the_returns(model):
    usual = next_forecasts(DAILY, model)
    larger = next_forecasts(DAILY.assign(**{"return": 3 * DAILY["return"]}), model)
    np.testing.assert_allclose(larger.variance, usual.variance, rtol=1e-6)
    assert not usual.replaced.any()


@pytest.mark.parametrize("transform", ["none", "log"])
def test_har_is_a_regression_for_each_horizon_on_the_window_alone(transform):
    window = DAILY.rcov[-300:].reset_index(drop=True).reindex(range(301))
    design = har_design(window, transform=transform)
    for row in next_forecasts(DAILY, "log_har" if transform == "log" else "har").itertuples():
        target = window.rolling(row.horizon).mean().shift(1 - row.horizon)
        fit = fit_har(np.log(target) if transform == "log" else target, design)
        expected = fit.forecasts(design).iloc[-1]
        if transform == "log":
            expected = np.exp(expected + fit.result.scale / 2)
        assert row.variance == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("model", RETURN_MODELS)
def test_models_of_returns_need_nothing_else(model):
    alone = rolling_forecasts(DAILY[["return"]][:303], model).variances()
    np.testing.assert_allclose(alone[:, 0], rolling_forecasts(DAILY[:303], model).return_variance())


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("yesterday", [5, 5, 5, 3, 5]),
        ("mean", [4, 4, 4, 3, 4]),
        ("mean_if_low", [4, 4, 4, 3, 9]),
        ("clip", [1, 1, 1, 3, 6]),
        ("positive", [1, 1, 0.5, 3, 9]),
    ],
)
def test_rules_for_wild_forecasts(rule, expected):
    seen = Range.of_realized(np.array([[1.0, 6, 5]]))
    assert filter_forecasts(np.array([[np.nan, -1, 0.5, 3, 9]]), seen, rule).tolist() == [expected]


def test_a_failed_fit_is_reported_and_the_day_still_has_a_forecast():
    flat = DAILY.assign(**{"return": np.where(DAILY.index < 310, 0, DAILY["return"])})
    found = rolling_forecasts(flat, "garch")
    assert found.submission.failures == dict.fromkeys(range(11), "the series is constant")
    np.testing.assert_array_equal(found.variances()[:11, 0], flat.rcov[299:310])
    with pytest.raises(NotEstimable, match="constant"):
        next_forecasts(flat[:300], "garch")


def test_bad_requests_are_named():
    for daily, model, error, message in [
        (DAILY, "hra", ValueError, "unknown model"),
        (DAILY[["return"]], "har", ValueError, "needs the daily measures rcov"),
        (DAILY[:40], "har", NotEstimable, "too short"),
        (DAILY[:0], "ewma", NotEstimable, "too short"),
        (DAILY.shift(-1), "heavy", NotEstimable, "missing"),
        (DAILY.assign(rcov=0), "log_har", NotEstimable, "not positive"),
    ]:
        with pytest.raises(error, match=message):
            next_forecasts(daily, model)
    with pytest.raises(ValueError, match="horizons"):
        next_forecasts(DAILY, "har", horizons=[0])
