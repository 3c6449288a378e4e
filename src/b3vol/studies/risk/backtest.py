"""Whether the past forecasts of risk came true."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from b3vol.inference.backtests import coverage_tests
from b3vol.inference.effects import Effect, pooled_mean, pooled_rate, pooled_ratio
from b3vol.report.claims import Claim, below, crash_effects, within
from b3vol.studies.risk.settings import PORTFOLIO, Settings

_COLUMNS = [
    *("ticker", "horizon", "days", "exceeded", "kupiec_p", "independence_p"),
    *("loss_over_shortfall", "realized_over_forecast"),
]


def outcomes(past: pd.DataFrame) -> pd.DataFrame:
    rows = past.dropna(subset=["loss", "value_at_risk"])
    exceeded = rows.loss > rows.value_at_risk
    # Acerbi and Szekely's (2014) term. For right forecasts its mean is the tail's probability.
    weighted = exceeded * rows.loss / rows.expected_shortfall
    return rows.assign(day=rows.origin, exceeded=exceeded.astype(float), weighted=weighted)


def backtest_table(rows: pd.DataFrame, level: float) -> pd.DataFrame:
    found = []
    for (ticker, horizon), own in rows.groupby(["ticker", "horizon"], sort=False):
        tests = coverage_tests(own.exceeded.to_numpy() > 0, 1 - level)
        # Longer horizons overlap, so their exceedances are not independent trials.
        p_values = tests if horizon == 1 else (np.nan, np.nan)
        sizes = own.weighted[own.exceeded > 0].mean(), (own.realized / own.variance).mean()
        found.append((ticker, horizon, len(own), 100 * own.exceeded.mean(), *p_values, *sizes))
    return pd.DataFrame(found, columns=_COLUMNS)


def risk_claims(rows: pd.DataFrame, study: Settings) -> list[Claim]:
    rows = rows[(rows.horizon == 1) & (rows.ticker != PORTFOLIO)]
    stated = 100 * (1 - study.level)
    facts = {"level": study.level, "count": int(rows.exceeded.sum()), "days": len(rows)}

    return [
        Claim(
            "The one-day value at risk is exceeded about as often as it states.",
            unit="% of days",
            true_if=within(study.tolerance * stated, of=stated),
            evidence="The {level:.1%} limit was exceeded {count} times in {days:,} forecasts.",
            facts=facts,
            headline=True,
            hindsight="The default model was chosen with the five stocks of 2018-21 in view.",
            **crash_effects(rows, exceedance_rate, study.crash),
        ),
        Claim(
            "Losses beyond it are about as large as the expected shortfall.",
            unit="times the expected shortfall",
            true_if=within(study.tolerance / 2, of=1),
            evidence="The mean over those {count} losses.",
            facts=facts,
            **crash_effects(rows, shortfall_ratio, study.crash),
        ),
    ]


def exceedance_rate(rows: pd.DataFrame) -> Effect:
    return pooled_rate(rows.exceeded, rows.day).scaled(100)


def shortfall_ratio(rows: pd.DataFrame) -> Effect:
    """The mean loss beyond the value at risk, over the expected shortfall.

    Such losses are few and skewed, and can be alike by chance. So the interval is at least that of
    exponential excesses over the limit, with each day counting once.
    """
    beyond = rows[rows.exceeded > 0]
    mean = pooled_mean(beyond.weighted, beyond.day)
    if mean.days < 3:
        return mean
    limit = (beyond.value_at_risk / beyond.expected_shortfall).mean()
    # Days with many exceedances weigh more, which leaves fewer effective ones (Kish's formula).
    days = len(beyond) ** 2 / (beyond.groupby("day").size() ** 2).sum()
    lower, upper = limit + (mean.estimate - limit) * days / gammaincinv(days, [0.975, 0.025])
    return replace(mean, lower=max(min(mean.lower, lower), limit), upper=max(mean.upper, upper))


def portfolio_claim(trials: pd.DataFrame, study: Settings) -> Claim:
    def ratio(rows: pd.DataFrame) -> Effect:
        squares = rows.least_variance**2, rows.equal_weights**2
        return pooled_ratio(*squares, rows.day).as_percent_change()

    return Claim(
        "The portfolio of least variance is calmer than equal weights, out of sample.",
        unit="% change in the variance",
        true_if=below(0),
        evidence="Its weights are set anew each evening, on {days} days, with no trading costs.",
        facts={"days": len(trials)},
        **crash_effects(trials, ratio, study.crash),
    )
