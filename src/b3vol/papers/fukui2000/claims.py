"""The thesis's conclusions about its series, its estimator and its procedure."""

import numpy as np

from b3vol.papers.fukui2000.designs import DESIGNS
from b3vol.papers.fukui2000.settings import Settings
from b3vol.report.claims import FAILS, HOLDS, UNDECIDED, Claim, by_majority
from b3vol.stages.frames import Results

# The thesis lists 15. A third of that would still be many.
_MANY = 5


def claims(results: Results, study: Settings) -> list[Claim]:
    daily, exact = results.get("daily", ["outlier"]), results.get("exact", ["kind"])
    tickers = results["dates"].ticker.unique()
    days = int(daily.groupby("ticker").size().max()) if len(daily) else 0
    lasting = [int(np.sum((exact.ticker == t) & (exact.kind == "IO"))) for t in tickers]
    additive = [int(daily.outlier[daily.ticker == t].str.contains("AO").sum()) for t in tickers]
    found = [
        by_majority(
            "Volatility has sudden, lasting jumps (IOs).",
            (n > 0 for n in lasting),
            "The exact test finds {count}.",
            days,
            count=sum(lasting),
        ),
        by_majority(
            "The sweep finds many isolated extreme returns (AOs).",
            (n >= _MANY for n in additive),
            "It finds {count}; many means {many} or more.",
            days,
            count=sum(additive),
            many=_MANY,
        ),
    ]
    return found + (_simulated_claims(results) if study.simulations.enabled else [])


def _simulated_claims(results: Results) -> list[Claim]:
    fits = results["estimation"]
    bias = (fits.gamma - fits.design.map(lambda name: DESIGNS[name][0])).groupby(
        [fits.design, fits.length]
    )
    low = (bias.mean() + 1.96 * bias.sem() < 0).all()
    alarms = (
        results["detection"].query("planted == 'none' and procedure == 'thesis'").false_alarms > 0
    )
    margin = 1 / np.sqrt(len(alarms))
    quiet = (
        HOLDS
        if alarms.mean() + margin < 0.5
        else FAILS
        if alarms.mean() - margin > 0.5
        else UNDECIDED
    )
    return [
        Claim(
            "Quasi-maximum likelihood underestimates persistence.",
            HOLDS if low else FAILS,
            "The mean bias of gamma is {bias:.3f}.",
            {"bias": bias.mean().mean()},
            "design",
        ),
        Claim(
            "The sweep usually finds nothing in a series without outliers.",
            quiet,
            "It finds some in {share:.0%} of {count} such series.",
            {"share": alarms.mean(), "count": len(alarms)},
            "design",
        ),
    ]
