"""The figures of chapter 3, and Figures 4.1 and 4.2."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from b3vol.models.sv import NOISE_MEAN, NOISE_VARIANCE
from b3vol.papers.fukui2000.designs import DESIGNS
from b3vol.papers.fukui2000.simulation_tables import DESIGN
from b3vol.report.exhibits import Plot, Source
from b3vol.report.panels import kernel_density, panels

_FORMULA = Source("printed", "formulas of chapter 3; no data")
_SYMBOLS = {"gamma": "γ", "deviation": "σ", "psi": "ψ", "omega": "ω", "alpha": "α"}


def simulation_plots(fits: pd.DataFrame, statistics: pd.DataFrame) -> list[Plot]:
    def densities(name: str, *parameters: str) -> Plot:
        return Plot(
            name,
            partial(_draw_densities, fits, parameters),
            DESIGN,
            1 + 1.9 * len(parameters),
        )

    return [
        Plot(
            "illustration_3_1",
            _draw_noise,
            _FORMULA,
            3,
        ),
        Plot(
            "illustration_3_2",
            partial(_draw_transform, "ψ"),
            _FORMULA,
            2.6,
        ),
        Plot(
            "illustration_3_3",
            partial(_draw_transform, "ω"),
            _FORMULA,
            2.6,
        ),
        Plot(
            "figure_3_1",
            partial(_draw_scatter, fits, "theta1"),
            DESIGN,
        ),
        Plot(
            "figure_3_2",
            partial(_draw_scatter, fits, "theta2"),
            DESIGN,
        ),
        densities("figure_3_3", "gamma", "deviation"),
        densities("figure_3_4", "psi", "omega"),
        densities("figure_3_5", "alpha"),
        Plot(
            "figure_4_1",
            partial(_draw_statistics, statistics, "irregular"),
            DESIGN,
            2.8,
        ),
        Plot(
            "figure_4_2",
            partial(_draw_statistics, statistics, "structural"),
            DESIGN,
            2.8,
        ),
    ]


def _draw_noise(figure: Figure) -> None:
    axes, x = figure.subplots(), np.linspace(-12, 7, 400)
    axes.plot(x, np.exp((x - np.exp(x)) / 2) / np.sqrt(2 * np.pi), label="Log chi-square")
    normal = np.exp(-((x - NOISE_MEAN) ** 2) / (2 * NOISE_VARIANCE)) / np.sqrt(
        2 * np.pi * NOISE_VARIANCE
    )
    axes.plot(x, normal, "--", label="Normal")
    axes.set(xlabel="ln ε²", ylabel="Density")
    axes.legend()


def _draw_transform(symbol: str, figure: Figure) -> None:
    axes, x = figure.subplots(), np.linspace(-6, 6 if symbol == "ψ" else 2, 300)
    axes.plot(x, x / np.sqrt(1 + x**2) if symbol == "ψ" else np.exp(x))
    axes.set(xlabel=symbol, ylabel="γ" if symbol == "ψ" else "σ²")


def _draw_scatter(fits: pd.DataFrame, design: str, figure: Figure) -> None:
    axes, rows = figure.subplots(), fits[(fits.design == design) & (fits.length == 1000)]
    axes.plot(
        rows.gamma,
        rows.deviation,
        ".",
        markersize=3,
        alpha=0.5,
        markeredgewidth=0,
        label="Estimate",
    )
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
        first, last = (
            (0.02 if name == "gamma" else 0.003),
            (1 if name in ("gamma", "psi") else 0.99),
        )
        x = np.linspace(rows[name].quantile(first), rows[name].quantile(last), 200)
        for length, group in rows.groupby("length"):
            axes.plot(x, kernel_density(group[name].to_numpy(), x), label=f"T = {length}")
        axes.axvline(truth[name], color="0.4", linestyle=":", label="Truth")
    all_axes[0].legend()
    figure.supylabel("Density", fontsize=8)


def _draw_statistics(statistics: pd.DataFrame, kind: str, figure: Figure) -> None:
    rows = statistics[statistics.residual == kind]
    maximum = "largest_by_date" if kind == "structural" else "maximum"
    all_axes: list[Axes] = panels(figure, ["S", "K", "Maximum"], 3, sharey=True)
    shares = np.linspace(0.002, 0.995, 300)
    for axes, column in zip(all_axes, ("S", "K", maximum), strict=True):
        for design, group in rows.groupby("design"):
            axes.plot(group[column].quantile(shares), shares, label=design)
    all_axes[0].set_ylabel("Cumulative share")
    all_axes[-1].legend(loc="lower right")
