import numpy as np
import pandas as pd
import pytest
from support import r_arguments, r_dataset, r_values

from b3vol.errors import NotEstimable
from b3vol.models.har import fit_har, har_design, lags, semivariance_design


def test_equals_r():
    spy, rows = r_dataset("SPYRM"), r_values("HARmodel")
    for row in rows:
        given, extras = r_arguments(row.parameters), {}
        if given["type"] == "HARJ":
            extras = {
                "bipower": spy.BPV5,
                "jump_periods": [int(k) for k in given["periodsJ"].split("/")],
            }
        elif given["type"] == "HARQ":
            extras = {"quarticity": spy.RQ5, "quarticity_centre": np.sqrt(spy.RQ5.mean())}
        design = har_design(spy.RV5, transform=given["transform"], **extras)
        horizon = int(given["h"])
        target = spy.RV5.rolling(horizon).mean().shift(1 - horizon)
        transform = {"none": np.positive, "log": np.log, "sqrt": np.sqrt}[given["transform"]]
        fit = fit_har(transform(target), design)
        ours = {**fit.parameters, "const": fit.parameters["constant"], "nobs": fit.result.nobs}
        assert ours[given["out"]] == pytest.approx(float(row.value), rel=1e-9, abs=0), row
    assert len(rows) == 126


@pytest.mark.parametrize("averages", [True, False])
def test_recovers_the_true_coefficients(averages):
    values = [1.0] * 22
    for shock in np.random.default_rng(1).normal(0, 0.1, 20_000):
        past = [np.mean(values[-k:]) if averages else values[-k] for k in (1, 5, 22)]
        values.append(0.2 + np.dot([0.4, 0.25, 0.15], past) + shock)
    series = pd.Series(values)
    fit = fit_har(series, lags(series, averages=averages))
    assert (abs(fit.parameters - [0.4, 0.25, 0.15, 0.2]) < 4 * fit.result.bse).all()


def test_degenerate_regressors_are_named():
    series = pd.Series(np.random.default_rng(2).random(100))
    assert fit_har(series, lags(series).assign(jump=0.0)).dropped == ["jump"]
    with pytest.raises(NotEstimable, match="collinear"):
        fit_har(series, lags(series).assign(twice=2 * series.shift()))


def test_the_last_days_rises_and_falls_add_up_to_its_variance():
    design = semivariance_design(pd.Series([5.0, 4.0]), pd.Series([3.0, 1.0]))
    assert design.loc[1, ["rises", "falls"]].tolist() == [2, 3]
