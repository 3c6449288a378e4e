"""The figures of chapter 3, and Figures 4.1 and 4.2."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from b3vol.common.arrays import Floats
from b3vol.models.sv import NOISE_MEAN, NOISE_VARIANCE
from b3vol.papers.fukui2000.designs import DESIGNS
from b3vol.papers.fukui2000.simulation_tables import DESIGN
from b3vol.report.exhibits import Exhibits, Source
from b3vol.report.panels import kernel_density, normal_density, panels

_FORMULA = Source("printed", "formulas of chapter 3; no data")
_SYMBOLS = {"gamma": "γ", "deviation": "σ", "psi": "ψ", "omega": "ω", "alpha": "α"}


def add_simulation_plots(exhibits: Exhibits, fits: pd.DataFrame, statistics: pd.DataFrame) -> None:
    add = partial(exhibits.add_plot, source=_FORMULA)
    add("illustration_3_1", _draw_noise, height=3)
    psi, omega = np.linspace(-6, 6, 300), np.linspace(-6, 2, 300)
    add("illustration_3_2", _draw_curve, psi, psi / np.sqrt(1 + psi**2), "ψ", "γ", height=2.6)
    add("illustration_3_3", _draw_curve, omega, np.exp(omega), "ω", "σ²", height=2.6)
    add = partial(exhibits.add_plot, source=DESIGN)
    add("figure_3_1", _draw_scatter, fits, "theta1")
    add("figure_3_2", _draw_scatter, fits, "theta2")
    add("figure_3_3", _draw_densities, fits, ("gamma", "deviation"), height=4.8)
    add("figure_3_4", _draw_densities, fits, ("psi", "omega"), height=4.8)
    add("figure_3_5", _draw_densities, fits, ("alpha",), height=2.9)
    add("figure_4_1", _draw_statistics, statistics, "irregular", "maximum", height=2.8)
    add("figure_4_2", _draw_statistics, statistics, "structural", "largest_by_date", height=2.8)


def _draw_noise(figure: Figure) -> None:
    axes = figure.subplots()
    x = np.linspace(-12, 7, 400)
    axes.plot(x, np.exp((x - np.exp(x)) / 2) / np.sqrt(2 * np.pi), label="Log chi-square")
    axes.plot(x, normal_density(x, NOISE_MEAN, np.sqrt(NOISE_VARIANCE)), "--", label="Normal")
    axes.set(xlabel="ln ε²", ylabel="Density")
    axes.legend()


def _draw_curve(x: Floats, y: Floats, x_label: str, y_label: str, figure: Figure) -> None:
    axes = figure.subplots()
    axes.plot(x, y)
    axes.set(xlabel=x_label, ylabel=y_label)


def _draw_scatter(fits: pd.DataFrame, design: str, figure: Figure) -> None:
    axes = figure.subplots()
    rows = fits[(fits.design == design) & (fits.length == 1000)]
    axes.plot(rows.gamma, rows.deviation, ".", ms=3, mew=0, alpha=0.5, label="Estimate")
    axes.plot(*DESIGNS[design], "D", markersize=5, label="Truth")
    axes.set(xlabel="γ", ylabel="σ")
    axes.legend()


def _draw_densities(fits: pd.DataFrame, parameters: tuple[str, ...], figure: Figure) -> None:
    cases = [(name, design) for name in parameters for design in ("theta1", "theta2")]
    all_axes = panels(figure, [f"{_SYMBOLS[name]}, {design}" for name, design in cases], 2)
    for axes, (name, design) in zip(all_axes, cases, strict=True):
        gamma, deviation = DESIGNS[design]
        truth = {
            "gamma": gamma,
            "deviation": deviation,
            "psi": gamma / np.sqrt(1 - gamma**2),
            "omega": 2 * np.log(deviation),
            "alpha": 0,
        }
        rows = fits[fits.design == design]
        # The far tails are left out, so that the bulk of the density can be seen.
        first = 0.02 if name == "gamma" else 0.003
        last = 1 if name in ("gamma", "psi") else 0.99
        x = np.linspace(rows[name].quantile(first), rows[name].quantile(last), 200)
        for length, group in rows.groupby("length"):
            axes.plot(x, kernel_density(group[name].to_numpy(), x), label=f"T = {length}")
        axes.axvline(truth[name], color="0.4", linestyle=":", label="Truth")
    all_axes[0].legend()
    figure.supylabel("Density")


def _draw_statistics(statistics: pd.DataFrame, kind: str, maximum: str, figure: Figure) -> None:
    rows = statistics[statistics.residual == kind]
    all_axes = panels(figure, ["S", "K", "Maximum"], 3, sharey=True)
    shares = np.linspace(0.002, 0.995, 300)
    for axes, column in zip(all_axes, ("S", "K", maximum), strict=True):
        for design, group in rows.groupby("design"):
            axes.plot(group[column].quantile(shares), shares, label=design)
    all_axes[0].set_ylabel("Cumulative share")
    all_axes[-1].legend(loc="lower right")
