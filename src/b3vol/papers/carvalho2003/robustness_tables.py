"""The tables that we add to the paper's: its findings with intervals, and on subsamples."""

import pandas as pd

from b3vol.papers.carvalho2003 import regularities
from b3vol.papers.carvalho2003.coverage import MODELS, misses_by_sample, rate, tickers_above
from b3vol.papers.carvalho2003.settings import Settings
from b3vol.report.claims import crash_samples
from b3vol.report.exhibits import Exhibits
from b3vol.stages.frames import Results

_PERIODS = (
    "The first days are as many as the paper's exercise takes, {paper_days}. The longer crash ends "
    "on {long_crash_end}. A period that leaves out no day is not shown."
)
_SHAPE = (
    "Moments are averages over the tickers, with 95% intervals; kurtosis is in excess. The tests' "
    "level is {significance:g}."
)
_BANDWIDTH = (
    "Local Whittle's d from the first n to the power of the bandwidth frequencies. The last column "
    "counts the tickers for which Qu's test rejects, at 5%, that one d fits them all."
)
_NET = (
    "The d that the tickers share, with a 95% interval, beside a first-order autoregression and "
    "level shifts. With noise as well, the test seldom finds even true long memory."
)
_COVERAGE = (
    "Per cent of returns outside the {confidence:.0%} interval, with a 95% interval; too many "
    "counts the tickers above the nominal rate. Repeated: the out-of-sample exercise done again "
    "every {forecast_days} days, each time fitted to the last {fit_days}."
)


def add_robustness_tables(exhibits: Exhibits, results: Results, study: Settings) -> None:
    daily, forecasts = results["daily"], results["forecasts"]
    exhibits.facts["paper_days"] = study.fit_days + study.forecast_days
    formats = {"*": ".2f", "bandwidth": ".1f"}
    shapes = regularities.normality_by_period(daily, study)
    exhibits.add_table("normality", shapes, formats, _SHAPE, _PERIODS)
    memory = regularities.memory_by_bandwidth(daily, study)
    exhibits.add_table("bandwidths", memory, formats, _BANDWIDTH, _PERIODS)
    exhibits.add_table("net_memory", regularities.net_memory_by_period(daily, study), formats, _NET)
    exhibits.add_table("coverage", _coverage(results, study), formats, _COVERAGE)
    kurtosis = regularities.log_variance_kurtosis(forecasts[forecasts["sample"] == "in"], study)
    exhibits.add_table("log_variances", kurtosis, formats, "Kurtosis is not in excess.")


def _coverage(results: Results, study: Settings) -> pd.DataFrame:
    table = []
    for sample, outcomes in misses_by_sample(results, study.confidence).items():
        # In sample nothing is forecast, so there is nothing to correct.
        models = [model for model in MODELS if (sample, model) != ("in", "realized_corrected")]
        for period, rows in crash_samples(outcomes, study.crash).items():
            for model in models:
                share = rate(model, rows)
                limits = share.estimate, share.lower, share.upper
                many = tickers_above(model, rows, 100 * (1 - study.confidence))
                table.append((sample, period, model, share.days, *limits, many))
    columns = ["sample", "period", "model", "days", "outside", "lower", "upper", "too_many"]
    return pd.DataFrame(table, columns=columns)
