"""The figures of the study of risk. Each panel is a ticker."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator

from b3vol.data.hours import to_clock
from b3vol.report.panels import MOST_PANELS, few_dates, panels

MOST_TICKERS = 12
_RECENT_DAYS = 60


def height(rows: pd.DataFrame) -> float:
    return 1.4 + 1.5 * math.ceil(min(rows.ticker.nunique(), MOST_TICKERS) / 2)


def draw_volatility(daily: pd.DataFrame, figure: Figure) -> None:
    for axes, rows in _panels(figure, daily, "Volatility, % a year"):
        style = "o-" if len(rows) < 30 else "-"
        axes.plot(
            _dates(rows.day), rows.shown, style, linewidth=0.6, markersize=2, label="Volatility"
        )
        if "jump" in rows:
            jumped = rows[rows.jump > 0]
            marks = _dates(jumped.day), jumped.shown
            axes.plot(*marks, "o", color="C1", markersize=1.8, label="Day with a jump")
        axes.set_ylim(0, None)
        _date_axis(axes)
    _legend(figure)


def draw_forecast(forecast: pd.DataFrame, daily: pd.DataFrame, figure: Figure) -> None:
    for axes, rows in _panels(figure, forecast, "Volatility, % a year"):
        seen = daily[(daily.ticker == rows.ticker.iloc[0]) & (daily.day <= rows.origin.iloc[0])]
        recent = seen.shown.tail(_RECENT_DAYS)
        rows = rows.sort_values("horizon")
        axes.plot(
            np.arange(1 - len(recent), 1), recent, color="0.45", linewidth=0.7, label="Measured"
        )
        axes.plot(rows.horizon, 100 * rows.volatility, "o-", markersize=3, label="Forecast")
        axes.set(ylim=(0, None), xlabel="Trading days from the last")
    _legend(figure)


def draw_backtest(outcomes: pd.DataFrame, figure: Figure) -> None:
    for axes, rows in _panels(figure, outcomes, "Return, %"):
        dates = _dates(rows.day)
        over = rows.exceeded.to_numpy() > 0
        axes.plot(dates, -100 * rows.loss, ".", color="0.55", markersize=1.5, label="Return")
        axes.plot(dates, -100 * rows.value_at_risk, linewidth=0.7, label="Value at risk")
        shortfall = -100 * rows.expected_shortfall
        axes.plot(dates, shortfall, color="C2", linewidth=0.4, label="Expected shortfall")
        axes.plot(
            dates[over], -100 * rows.loss[over], "o", color="C1", markersize=2.5, label="Beyond"
        )
        _date_axis(axes)
    _legend(figure)


def draw_pattern(pattern: pd.DataFrame, figure: Figure) -> None:
    axes = figure.subplots()
    for ticker, rows in list(pattern.groupby("ticker"))[:MOST_PANELS]:
        axes.plot(rows.seconds, rows.pattern, linewidth=0.9, label=ticker)
    axes.axhline(1, color="0.4", linewidth=0.6)
    axes.set(xlabel="Time of day", ylabel="Volatility over the day's", ylim=(0, None))
    axes.xaxis.set_major_locator(MultipleLocator(3600 * (1 + np.ptp(pattern.seconds) // 36_000)))
    axes.xaxis.set_major_formatter(lambda seconds, _: to_clock(seconds))
    _legend(figure)


def draw_betas(betas: pd.DataFrame, means: pd.DataFrame, figure: Figure) -> None:
    top, bottom = figure.subplots(2, 1, sharex=True)
    for ticker, rows in list(betas[betas.ticker != betas.market].groupby("ticker"))[:MOST_PANELS]:
        top.plot(_dates(rows.day), rows.correlation, linewidth=0.7, label=ticker)
        bottom.plot(_dates(rows.day), rows.beta, linewidth=0.7)
    top.plot(_dates(means.day), means.correlation, "k", linewidth=1.3, label="Mean of all pairs")
    top.set_ylabel("Correlation")
    bottom.set_ylabel("Beta")
    _date_axis(bottom)
    _legend(figure)


def draw_portfolios(trials: pd.DataFrame, days_a_year: float, figure: Figure) -> None:
    axes = figure.subplots()
    for name, label in (("equal_weights", "Equal weights"), ("least_variance", "Least variance")):
        variances = (trials[name] ** 2).rolling(22, min_periods=min(22, len(trials))).mean()
        axes.plot(_dates(trials.day), 100 * np.sqrt(days_a_year * variances), label=label)
    axes.set(ylabel="Volatility, % a year", ylim=(0, None))
    _date_axis(axes)
    _legend(figure)


def _panels(figure: Figure, rows: pd.DataFrame, unit: str) -> Iterator[tuple[Axes, pd.DataFrame]]:
    groups = dict(list(rows.groupby("ticker", sort=False))[:MOST_TICKERS])
    grid = panels(figure, list(groups), 2)
    for axes in grid[::2]:
        axes.set_ylabel(unit)
    return zip(grid, groups.values(), strict=True)


def _dates(days: pd.Series) -> np.ndarray:
    return days.to_numpy().astype("datetime64[D]")


def _date_axis(axes: Axes) -> None:
    """Show at least two weeks, so that the ticks are dates and not hours."""
    first, last = axes.get_xlim()
    if not last - first >= 14 or axes.dataLim.width < 1:
        axes.set_xlim((first + last) / 2 - 7, (first + last) / 2 + 7)
    few_dates(axes)


def _legend(figure: Figure) -> None:
    """Put the legend in a strip of its own above the panels, where it covers no data."""
    first = figure.axes[0]
    legend = first.legend(loc="lower left", bbox_to_anchor=(0, 1.14), ncols=5, borderaxespad=0)
    # A legend wider than its panel would narrow the panel, so blank lines hold its place instead.
    legend.set_in_layout(False)
    blank = " \n \n" if len(legend.get_texts()) > 5 else " \n"
    first.text(0, 1.14, blank, transform=first.transAxes, size=6)
