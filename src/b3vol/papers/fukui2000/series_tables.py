"""Tables 5.1 to 5.12, and what the exact test finds."""

from dataclasses import replace

import numpy as np
import pandas as pd

from b3vol.papers.fukui2000.events import EVENTS
from b3vol.papers.fukui2000.procedure import COUNT_COLUMNS, GAIN_COLUMNS, SET_COLUMNS
from b3vol.papers.fukui2000.settings import Settings
from b3vol.report.exhibits import Exhibits, Source, Table, Value, cell_values
from b3vol.stages.frames import Results

EXAMPLE = Source("simulated", "one draw from the thesis's design")
_ESTIMATE_COLUMNS = ["fit", "parameter", "estimate", "lower", "upper", "convergence"]
_ESTIMATES = (
    "Limits cover 95%: Ruiz's for gamma and the variance, with what any IO's decay adds, and given "
    "those two for the others. Alpha is the level of ln r². Kurtosis is in excess. N is S² + K²."
)
_GAINS = (
    "Gains in log-likelihood from an IO, an AO or both, on the dates that the residuals pick. "
    "An IO must gain ln(T)/2 and an AO ln(T)/4. A sweep that was not needed has no rows."
)
_SETS = (
    "Final: the set that the procedure finds. Thesis, on its own sample: the set that it prints."
)
_EVENTS = "Events are the causes that the thesis gives, in our words."
_PLANTED = "Final: the set that the procedure finds in this draw. Planted: the true set."
_CRITERIA = (
    "An outlier must gain 1 in log-likelihood under the AIC and ln(T)/2 under the BIC. The "
    "thesis's modified BIC halves that for an AO."
)
_ESTIMATE_FORMATS, _GAIN_FORMATS = {"*": ".3f"}, {"*": ".2f"}


def add_example_tables(exhibits: Exhibits, results: Results) -> None:
    def estimates(name: str, number: int, fit: str) -> None:
        fits = results[f"example_{number}_estimates"]
        shown = frame = fits[fits.fit == fit].drop(columns="fit")
        notes = [_ESTIMATES]
        if fit == "planted":
            shown, notes = fits.loc[fits.fit != "plain", [*frame, "fit"]], [_PLANTED, *notes]
        exhibits.tables.append(Table(name, shown, EXAMPLE, _ESTIMATE_FORMATS, notes))
        note = "the thesis's draw has an unknown seed"
        exhibits.values += [
            replace(v, note=note) for v in cell_values(name, frame, ["parameter"], EXAMPLE)
        ]

    def gains(name: str, number: int, sweep: int) -> None:
        frame = results[f"example_{number}_sweeps"]
        frame = frame[frame.sweep == sweep].drop(columns="sweep")
        exhibits.tables.append(Table(name, frame, EXAMPLE, _GAIN_FORMATS, [_GAINS]))
        cells = exhibits.published[exhibits.published.table == name]
        note = "a date of a single draw with an unknown seed"
        exhibits.values += [
            Value(name, c.row, c.column, np.nan, EXAMPLE, note=note) for c in cells.itertuples()
        ]

    estimates("table_5_1", 1, "plain")
    gains("table_5_2", 1, 1)
    estimates("table_5_3", 2, "plain")
    gains("table_5_4", 2, 1)
    gains("table_5_5", 2, 2)
    estimates("table_5_6", 2, "planted")
    criteria = pd.concat(
        [results[f"example_{number}_criteria"].assign(example=number) for number in (1, 2)]
    )[["example", "criterion", *COUNT_COLUMNS]]
    exhibits.tables.append(Table("criteria_examples", criteria, EXAMPLE, notes=[_CRITERIA]))


def add_series_tables(exhibits: Exhibits, results: Results, study: Settings) -> None:
    fits = pd.concat(
        [results.get(name, _ESTIMATE_COLUMNS) for name in ("estimates", "printed_estimates")],
        ignore_index=True,
    )
    final = fits[fits.fit != "plain"]
    events = final.parameter.map(EVENTS).where(final.fit == "thesis").fillna("")
    sets = pd.concat([results.get(name, SET_COLUMNS) for name in ("sets", "printed_sets")])
    sweeps = results.get("sweeps", [*GAIN_COLUMNS, "found", "sweep"])
    first = sweeps[sweeps.sweep == 1].drop(columns="sweep")
    missed = first[(first.found == "") & (first.return_percent.abs() > 100 * study.large_return)]

    def table(name: str, frame: pd.DataFrame, formats: dict[str, str], *notes: str) -> Table:
        return Table(name, frame, exhibits.source, formats, notes, study.plain())

    exhibits.tables += [
        table(
            "table_5_7",
            fits[fits.fit == "plain"].drop(columns="fit"),
            _ESTIMATE_FORMATS,
            _ESTIMATES,
        ),
        table("table_5_8", first, _GAIN_FORMATS, _GAINS),
        table(
            "table_5_9",
            sweeps[sweeps.sweep == 2].drop(columns="sweep"),
            _GAIN_FORMATS,
            _GAINS,
        ),
        table(
            "table_5_10",
            sweeps[sweeps.sweep >= 3],
            _GAIN_FORMATS,
            _GAINS,
        ),
        table(
            "table_5_11",
            final.assign(event=events),
            _ESTIMATE_FORMATS,
            _SETS,
            _EVENTS,
            _ESTIMATES,
        ),
        table(
            "table_5_12",
            missed.drop(columns="found"),
            _GAIN_FORMATS,
            _GAINS,
        ),
        table("criteria", results.get("criteria", ["criterion", *COUNT_COLUMNS]), {}, _CRITERIA),
        table("outlier_sets", sets.infer_objects(), _GAIN_FORMATS, _SETS, _CRITERIA),
        table(
            "exact_outliers",
            results.get("exact", ["day", "kind", "size", "gain", "p_value"]),
            {"*": ".2f", "p_value": ".1e"},
            "The chance of any false alarm in a series is at most {significance:g}.",
        ),
        table(
            "forecast",
            results.get("forecast", ["days_ahead", "volatility"]),
            {"*": ".5f"},
        ),
        Table("problems", results["problems"], exhibits.source),
    ]


def series_values(exhibits: Exhibits, results: Results, label: str) -> list[Value]:
    """Scored on the thesis's sample. On any other, only the parameters have a counterpart."""
    printed, fits = (
        results.get(name, _ESTIMATE_COLUMNS) for name in ("printed_estimates", "estimates")
    )
    own = len(printed) > 0
    if fits.empty:
        return []
    ticker = (printed if own else fits).ticker.iloc[0]
    dates = results["dates"]
    source = Source.of(label, [ticker], dates.day[dates.ticker == ticker])
    fits, printed = (frame[frame.ticker == ticker] for frame in (fits, printed))
    plain = fits[fits.fit == "plain"]
    final = printed if own else fits[fits.fit == "final"]
    final = pd.concat(
        [final, plain[plain.parameter == "bic"].assign(parameter="bic_without_outliers")]
    )
    given = "recomputed with the outliers at the printed dates" if own else ""
    values = cell_values("table_5_7", plain, ["parameter"], source, own)
    values += [
        replace(v, note=given) for v in cell_values("table_5_11", final, ["parameter"], source, own)
    ]
    if own:
        for cell in results["printed_gains"].query("ticker == @ticker").itertuples():
            later = cell.table in ("table_5_9", "table_5_10") and cell.column in (
                "io",
                "ao",
                "both",
            )
            note = f"{given}; at the trading day after the printed one" if later else ""
            values.append(
                Value(cell.table, cell.row, cell.column, cell.value, source, True, note=note)
            )
    return values
