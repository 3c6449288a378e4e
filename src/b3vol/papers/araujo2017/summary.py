"""All the days at once: each choice's effect with its interval, and the paper's conclusions."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from b3vol.inference.effects import Effect, pooled_mean
from b3vol.papers.araujo2017.settings import Settings
from b3vol.report.claims import Claim, beyond, crash_effects, interval_columns, within
from b3vol.report.exhibits import Exhibits
from b3vol.report.labels import cell_label
from b3vol.report.panels import label_rows, top_legend

# Each is set against the plainest way: no filter, the whole interval, the last price.
_CHOICES = {
    "t_cp15_cu15": "with the filter",
    "minute": "the mark's minute only",
    "vol": "price weighted by volume",
    "logvol": "price weighted by log volume",
    "mean": "mean price",
    "med": "median price",
    "maxvol": "price of the largest trade",
}
_NOTE = (
    "The mean daily change in the estimate, in per cent, against no filter, the whole interval or "
    "the last price, with its 95% interval. The last two columns give the per cent of days on "
    "which the paper's bootstrap, and the paired block bootstrap, find a difference."
)
# By factor: the claim, where it is true, and what is compared.
_CLAIMS = {
    "variant": (
        "Removing outliers makes no difference to the estimates.",
        within,
        "Filtered against unfiltered",
    ),
    "scheme": (
        "It matters whether a mark's price comes from its whole interval or from its minute.",
        beyond,
        "The minute against the interval",
    ),
    "rule": (
        "The price rule changes the estimates.",
        beyond,
        "The five other rules against the last price",
    ),
}
_RANGE = ", averaged over the estimators, which run from {least:+.1f}% to {most:+.1f}%."
_TEST = "Its bootstrap finds a difference in {share:.0f}% of the days' comparisons."


def add_summary(exhibits: Exhibits, comparisons: pd.DataFrame, study: Settings) -> None:
    rows = comparisons[(comparisons.factor != "rule") | (comparisons.left == "last")]
    rows = rows.assign(change=np.log(rows.right_mean / rows.left_mean))
    table = pd.DataFrame(
        {"choice": name, "estimator": estimator, **_row(days)}
        for choice, name in _CHOICES.items()
        for estimator, days in rows[rows.right == choice].groupby("estimator", sort=False)
    )
    formats = {"*": ".2f", "significant": ".0f", "block_significant": ".0f"}
    exhibits.add_table("summary", table, formats, _NOTE)
    exhibits.add_plot("summary", _draw, table, height=4.2)
    printed = _printed_changes(exhibits.published)
    for factor, (text, region, contrast) in _CLAIMS.items():
        chosen = rows[rows.factor == factor]
        each = 100 * np.expm1(chosen.groupby("estimator").change.mean())
        share = 100 * comparisons.significant[comparisons.factor == factor].mean()
        exhibits.claims.append(
            Claim(
                text,
                unit="% change in the day's variance",
                true_if=region(study.margin_percent),
                evidence=contrast + _RANGE,
                facts={"least": each.min(), "most": each.max(), "share": share},
                paper_test=_TEST if np.isfinite(share) else "",
                published=100 * np.expm1(printed[factor]),
                **crash_effects(chosen, _effect, study.crash),
            )
        )


def _effect(rows: pd.DataFrame) -> Effect:
    return pooled_mean(rows.change, rows.day).as_percent_of_log()


def _row(days: pd.DataFrame) -> dict[str, float]:
    effect = _effect(days)
    shares = 100 * days[["significant", "block_significant"]].mean()
    return {"days": effect.days, **interval_columns("change", effect), **shares}


def _printed_changes(published: pd.DataFrame) -> dict[str, float]:
    """The same mean log ratios in the paper's tables of its two days."""

    def logs(*tables: str) -> pd.DataFrame:
        cells = published[published.table.isin(tables)]
        values = pd.to_numeric(cells.published, errors="coerce")
        return cells.assign(log=np.log(values.where(values > 0)))

    treatment = logs("table_02", "table_06").groupby("column").log.mean()
    timing = logs("table_03", "table_07").groupby("column").log.mean()
    rules = logs("table_04", "table_08").groupby("row").log.mean()
    return {
        "variant": treatment["treated"] - treatment["untreated"],
        "scheme": timing["minute"] - timing["interval"],
        "rule": rules.drop("last").mean() - rules["last"],
    }


def _draw(table: pd.DataFrame, figure: Figure) -> None:
    axes = figure.subplots()
    choices = list(_CHOICES.values())
    for i, (estimator, rows) in enumerate(table.groupby("estimator", sort=False)):
        places = rows.choice.map(choices.index) + 0.15 * (i - 2)
        (dots,) = axes.plot(
            rows.change, places, "osD^v"[i], markersize=3, label=cell_label(estimator)
        )
        axes.hlines(places, rows.lower, rows.upper, color=dots.get_color(), linewidth=1)
    axes.axvline(0, color="0.4", linewidth=0.8)
    label_rows(axes, choices)
    axes.set_xlabel("Change in the day's variance, %")
    top_legend(axes)
