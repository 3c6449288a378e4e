"""Tables 3.1 to 4.3, each cell with its Monte Carlo error, and our tables of detection rates."""

from collections.abc import Callable
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats
from b3vol.common.seeds import stream
from b3vol.models.sv.residuals import moving_average_root
from b3vol.papers.fukui2000.designs import DESIGNS, THESIS_REPLICATIONS
from b3vol.papers.fukui2000.detection import IO_LEEWAY
from b3vol.papers.fukui2000.procedure import Z95
from b3vol.papers.fukui2000.residuals import STATISTICS
from b3vol.report.exhibits import Exhibits, Source, Value, cell_values
from b3vol.stages.frames import Results

DESIGN = Source("design", "chapters 3 and 4 of Fukui, 2000")
_DESIGNS = "theta1: gamma 0.98 and deviation 0.12. theta2: 0.95 and 0.20. theta3: 0.90 and 0.30."
_STATISTICS = (
    "{count} series each. S and K are Lomnicki's, and N = S² + K². Extremes are in sample "
    "deviations, except the largest by date: the absolute residual over its own date's deviation."
)
_RESAMPLES = 200
# A value and its standard error, by column.
Cells = dict[str, tuple[float, float]]
# Those of each row, by the row's keys.
Rows = dict[tuple, Cells]
_SUMMARY: dict[str, Callable[[Floats], Floats]] = {
    "mean": lambda x: x.mean(-1),
    "lower": lambda x: x.mean(-1) - Z95 * x.std(-1, ddof=1) / np.sqrt(x.shape[-1]),
    "upper": lambda x: x.mean(-1) + Z95 * x.std(-1, ddof=1) / np.sqrt(x.shape[-1]),
    "deviation": lambda x: x.std(-1, ddof=1),
    "percentile_95": lambda x: np.quantile(x, 0.95, axis=-1),
    "median": lambda x: np.median(x, axis=-1),
    "percentile_5": lambda x: np.quantile(x, 0.05, axis=-1),
}
_MOMENTS = {"mean": _SUMMARY["mean"], "variance": lambda x: x.var(-1, ddof=1)}
_MODEL = Source("simulated", "the stochastic volatility model")
_DETECTION = (
    "Series of 1,000 days from theta1, with one outlier as in the second example: an AO of about "
    "five deviations or an IO of 3. Power is the share in which it is found with the right kind, "
    "an IO within {leeway} days. False alarms, and those that are additive, count per series.",
    "A share has a standard error of at most {error:.2f}.",
    "The sweep is applied mechanically: every trial that passes is accepted. The thesis passes "
    "over some, and asks for a real-world cause for each outlier.",
)


def add_simulation_tables(exhibits: Exhibits, results: Results, noise: float) -> None:
    _add_estimation_tables(exhibits, results["estimation"])
    _add_residual_tables(exhibits, results["residual_statistics"], noise)
    # The false alarms and the power of the two procedures, and of the three criteria.
    procedures = _rates(results["detection"], "procedure", ends_at_gamma_one=("gamma_one", "mean"))
    criteria = _rates(results["first_sweeps"], "criterion")
    for name, frame in (("detection", procedures), ("criteria_detection", criteria)):
        facts = {"leeway": IO_LEEWAY, "error": 0.5 / np.sqrt(frame.series.min())}
        exhibits.add_table(name, frame, {"*": ".3f"}, *_DETECTION, source=_MODEL, **facts)


def _add_estimation_tables(exhibits: Exhibits, fits: pd.DataFrame) -> None:
    groups = dict(iter(fits.groupby(["design", "length"])))
    count = len(fits) // len(groups)
    facts = {"count": count, "strong": np.mean(fits.convergence == "strong")}
    notes = [_DESIGNS, "{count} replications each; {strong:.1%} converged strongly."]

    def add(number: int, keys: list[str], rows: Rows, note: str, spec: str = ".3f") -> None:
        name = f"table_3_{number}"
        frame = _frame(["design", "length", *keys], rows)
        exhibits.add_table(name, frame, {"*": spec}, note, *notes, source=DESIGN, **facts)
        exhibits.values += _values(name, rows, count / THESIS_REPLICATIONS["estimation"])

    boundaries = {key: _boundaries(group) for key, group in groups.items()}
    add(1, [], boundaries, "The boundaries are gamma = 1 and a deviation of zero.", ".0f")
    for number, design, parameters in (
        (2, "theta1", ("gamma", "deviation")),
        (3, "theta1", ("psi", "omega")),
        (4, "theta2", ("gamma", "deviation")),
        (5, "theta2", ("psi", "omega")),
        (6, None, ("alpha",)),
    ):
        rows = {
            (*key, name): _summarise(group[name].to_numpy(), _SUMMARY)
            for name in parameters
            for key, group in groups.items()
            if design in (None, key[0])
        }
        note = "Lower and upper bound the mean at 95%. Boundary estimates are included."
        add(number, ["parameter"], rows, note)
    coverage = {
        (*key, f"{level:.0%}"): {
            name: _share(group[f"{name}_miss"].dropna() <= NormalDist().inv_cdf((1 + level) / 2))
            for name in ("gamma", "variance")
        }
        for key, group in groups.items()
        for level in (0.9, 0.95)
    }
    add(7, ["nominal"], coverage, "Boundary estimates are left out.")


def _add_residual_tables(exhibits: Exhibits, statistics: pd.DataFrame, noise: float) -> None:
    roots = pd.DataFrame(
        {
            "design": name,
            "gamma": gamma,
            "variance": deviation**2,
            "noise": noise,
            "q": deviation**2 / noise,
            "theta": moving_average_root(gamma, deviation**2, noise),
        }
        for name, (gamma, deviation) in DESIGNS.items()
    )
    printed = Source("printed", "the parameters in Table 4.1 of Fukui, 2000")
    exhibits.add_table("table_4_1", roots, {"*": ".4f"}, source=printed)
    exhibits.values += cell_values("table_4_1", roots, ["design"], printed, own=True)

    count = len(statistics) // (2 * len(DESIGNS))
    notes = [_DESIGNS, _STATISTICS]
    for name, kind in (("table_4_2", "irregular"), ("table_4_3", "structural")):
        rows = {
            (design, column): _summarise(group[column].to_numpy(), _MOMENTS)
            for design, group in statistics[statistics.residual == kind].groupby("design")
            for column in STATISTICS
            if group[column].notna().any()
        }
        frame = _frame(["design", "statistic"], rows)
        exhibits.add_table(name, frame, {"*": ".3f"}, *notes, source=DESIGN, count=count)
        exhibits.values += _values(name, rows, count / THESIS_REPLICATIONS["residuals"])
    # Later values take the place of earlier ones in the ledger.
    note = "ours is the absolute residual over its own date's deviation"
    exhibits.values += [
        replace(value, row=value.row.replace("largest_by_date", "maximum"), note=note)
        for value in exhibits.values
        if value.row.endswith("largest_by_date")
    ]


def _frame(keys: list[str], rows: Rows) -> pd.DataFrame:
    return pd.DataFrame(
        {**dict(zip(keys, key, strict=True)), **{name: value for name, (value, _) in cells.items()}}
        for key, cells in rows.items()
    )


def _values(table: str, rows: Rows, size_ratio: float) -> list[Value]:
    """The ledger's values, each within three deviations of the gap between two simulations.

    `size_ratio` is our number of replications over the thesis's.
    """
    spread = np.sqrt(1 + size_ratio)
    return [
        Value(table, "/".join(map(str, key)), name, value, DESIGN, True, 3 * error * spread)
        for key, cells in rows.items()
        for name, (value, error) in cells.items()
    ]


def _summarise(values: Floats, statistics: dict[str, Callable[[Floats], Floats]]) -> Cells:
    """Each statistic of the values, with its bootstrap standard error."""
    resampled = stream(0, "standard errors").choice(values, (_RESAMPLES, len(values)))
    return {name: (float(f(values)), float(f(resampled).std())) for name, f in statistics.items()}


def _share(hits: pd.Series, per: float = 1) -> tuple[float, float]:
    # Laplace's rule keeps the error above zero when there are no hits.
    smoothed = (hits.sum() + 1) / (len(hits) + 2)
    return per * hits.mean(), per * np.sqrt(smoothed * (1 - smoothed) / max(len(hits), 1))


def _boundaries(fits: pd.DataFrame) -> Cells:
    one, zero = fits.gamma == 1, fits.deviation == 0
    classes = {
        "both": one & zero,
        "gamma_one": one & ~zero,
        "deviation_zero": ~one & zero,
        "neither": ~one & ~zero,
    }
    return {name: _share(hits, 1000) for name, hits in classes.items()}


def _rates(runs: pd.DataFrame, method: str, **more: tuple[str, str]) -> pd.DataFrame:
    groups = runs.assign(alarm=runs.false_alarms > 0).groupby(["planted", method], sort=False)
    frame = groups.agg(
        series=("hit", "size"),
        power=("hit", "mean"),
        any_false_alarm=("alarm", "mean"),
        false_alarms=("false_alarms", "mean"),
        of_which_additive=("false_aos", "mean"),
        **more,
    ).reset_index()
    return frame.assign(power=frame.power.mask(frame.planted == "none"))
