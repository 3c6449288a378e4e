"""Figures 1 to 16."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from b3vol.report.panels import ByTicker, few_dates, histogram, log_scale, panels, top_legend

# Variances are drawn in squared per cent.
_SCALE = 1e4


def draw_measures(daily: ByTicker, part: str, figure: Figure) -> None:
    all_axes = panels(figure, list(daily), 1, sharex=True)
    for axes, days in zip(all_axes, daily.values(), strict=True):
        dates = pd.to_datetime(days.day)
        jumps = _SCALE * days[f"j2_return_{part}"]
        axes.plot(dates, _SCALE * days[f"rv_{part}"], linewidth=0.6, label="Realized variance")
        axes.plot(dates[jumps > 0], jumps[jumps > 0], "o", markersize=1.8, label="Squared jumps")
        if (days[f"rv_{part}"] > 0).any():
            log_scale(axes)
    top_legend(all_axes[0])
    figure.supylabel("Variance, squared % (log scale)")


def draw_forecasts(forecasts: pd.DataFrame, figure: Figure) -> None:
    models = dict(iter(forecasts.groupby("model", sort=False)))
    titles = [f"{model}: {'day' if model[0] == 'T' else 'afternoon'}" for model in models]
    all_axes = panels(figure, titles, 2, sharex=True)
    for axes, days in zip(all_axes, models.values(), strict=True):
        dates = pd.to_datetime(days.day)
        axes.plot(dates, _SCALE * days.actual, color="0.6", linewidth=0.6, label="Realized")
        forecast = days.forecast
        if len(days) > 100:
            log_scale(axes)
            forecast = forecast.where(forecast > 0)
        axes.plot(dates, _SCALE * forecast, color="C0", linewidth=0.7, label="Forecast")
    few_dates(all_axes[0])
    top_legend(all_axes[0])
    figure.supylabel("Variance, squared %")


def draw_distributions(returns: ByTicker, figure: Figure) -> None:
    for axes, rows in zip(panels(figure, list(returns), 3), returns.values(), strict=True):
        values = 100 * rows["return"].to_numpy(float)
        if len(values) > 1 and np.ptp(values) > 0:
            histogram(axes, values, values.mean(), values.std(), bins=80)
            # The density of a bin that holds a single return.
            single = 80 / (len(values) * np.ptp(values))
            log_scale(axes)
            axes.set(ylim=(single / 2, 2 * single * len(values)), xlabel="Return, %")
    figure.supylabel("Density (log scale)")
