"""Whether the past forecasts of risk came true."""

from dataclasses import replace

import numpy as np
import pandas as pd

from b3vol.inference.backtests import coverage_tests
from b3vol.inference.effects import Effect, pooled_mean, pooled_ratio, rate
from b3vol.report.claims import Claim, below, crash_effects, within
from b3vol.studies.risk.panel import PORTFOLIO
from b3vol.studies.risk.settings import Settings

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

    def shortfall(rows: pd.DataFrame) -> Effect:
        beyond = rows[rows.exceeded > 0]
        return pooled_mean(beyond.weighted, beyond.day)

    return [
        Claim(
            "The one-day value at risk is exceeded about as often as it states.",
            unit="% of days",
            true_if=within(study.tolerance * stated, of=stated),
            evidence="The {level:.1%} limit was exceeded {count} times in {days:,} forecasts.",
            facts=facts,
            **crash_effects(rows, exceedance_rate, study.crash),
        ),
        Claim(
            "Losses beyond it are about as large as the expected shortfall.",
            unit="times the expected shortfall",
            true_if=within(study.tolerance / 2, of=1),
            evidence="The mean over those {count} losses.",
            facts=facts,
            **crash_effects(rows, shortfall, study.crash),
        ),
    ]


def exceedance_rate(rows: pd.DataFrame) -> Effect:
    """The per cent of exceedances, with a binomial interval on the effective sample size.

    Korn and Graubard (1998). A symmetric interval would reach below zero for so rare an event.
    """
    mean = pooled_mean(rows.exceeded, rows.day)
    share, reach = mean.estimate, mean.upper - mean.estimate
    trials = min(1.96**2 * share * (1 - share) / reach**2, len(rows)) if reach > 0 else mean.days
    return replace(rate(share * trials, trials), days=mean.days).scaled(100)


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
