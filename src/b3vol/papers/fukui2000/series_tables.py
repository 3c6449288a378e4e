"""Tables 5.1 to 5.12, and what the exact test finds."""

import numpy as np
import pandas as pd

from b3vol.models.sv.sweep import MODELS
from b3vol.papers.fukui2000.procedure import COUNT_COLUMNS, GAIN_COLUMNS, SET_COLUMNS
from b3vol.papers.fukui2000.settings import Settings
from b3vol.report.exhibits import Exhibits, Source, Value, cell_values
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
_EVENTS_NOTE = "Events are the causes that the thesis gives, in our words."
_PLANTED = "Final: the set that the procedure finds in this draw. Planted: the true set."
_CRITERIA = (
    "An outlier must gain 1 in log-likelihood under the AIC and ln(T)/2 under the BIC. The "
    "thesis's modified BIC halves that for an AO."
)
_ESTIMATE_FORMATS = {"*": ".3f"}
_GAIN_FORMATS = {"*": ".2f"}
# The cause that Table 5.11 gives for each outlier, in our words. It has none for 1998-09-15.
EVENTS = {
    "IO 1994-12-20": "Mexican crisis",
    "IO 1997-07-11": "Asian crisis, first wave",
    "IO 1997-10-21": "Asian crisis, second wave",
    "IO 1998-05-22": "Onset of the 1998 crisis",
    "IO 1998-08-26": "Russia suspends its debt payments",
    "AO 1994-09-05": "Minister Ricupero loses office",
    "AO 1995-03-10": "Inner bands for the exchange rate",
    "AO 1995-03-14": "Arida's exit from the central bank",
    "AO 1996-01-03": "Buoyant world markets",
    "AO 1997-07-15": "Asian crisis, first wave",
    "AO 1997-09-02": "Asian crisis, first wave",
    "AO 1997-10-27": "Asian crisis, second wave",
    "AO 1997-10-30": "Asian crisis, second wave",
    "AO 1997-11-12": "Asian crisis, second wave",
    "AO 1998-09-10": "Shares fall worldwide; Brazil raises rates",
    "AO 1998-12-03": "Congress rejects a levy on retirees",
    "AO 1999-01-15": "The real is devalued",
    "AO 1999-02-01": "Lopes's exit from the central bank",
    "AO 1999-03-15": "Foreign banks keep Brazil's credit lines",
}


def add_example_tables(exhibits: Exhibits, results: Results) -> None:
    def estimates(name: str, number: int, fit: str) -> None:
        fits = results[f"example_{number}_estimates"]
        frame = fits[fits.fit == fit].drop(columns="fit")
        shown = frame
        notes = [_ESTIMATES]
        if fit == "planted":
            shown = fits.loc[fits.fit != "plain", [*frame, "fit"]]
            notes = [_PLANTED, _ESTIMATES]
        exhibits.add_table(name, shown, _ESTIMATE_FORMATS, *notes, source=EXAMPLE)
        note = "the thesis's draw has an unknown seed"
        exhibits.values += cell_values(name, frame, ["parameter"], EXAMPLE, note=note)

    def gains(name: str, number: int, sweep: int) -> None:
        frame = results[f"example_{number}_sweeps"]
        frame = frame[frame.sweep == sweep].drop(columns="sweep")
        exhibits.add_table(name, frame, _GAIN_FORMATS, _GAINS, source=EXAMPLE)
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
    both = pd.concat(results[f"example_{n}_criteria"].assign(example=n) for n in (1, 2))
    criteria = both[["example", "criterion", *COUNT_COLUMNS]]
    exhibits.add_table("criteria_examples", criteria, {}, _CRITERIA, source=EXAMPLE)


def add_series_tables(exhibits: Exhibits, results: Results, study: Settings) -> None:
    ours = results.get("estimates", _ESTIMATE_COLUMNS)
    printed = results.get("printed_estimates", _ESTIMATE_COLUMNS)
    fits = pd.concat([ours, printed], ignore_index=True)
    plain = fits[fits.fit == "plain"].drop(columns="fit")
    exhibits.add_table("table_5_7", plain, _ESTIMATE_FORMATS, _ESTIMATES)
    final = fits[fits.fit != "plain"]
    final = final.assign(event=final.parameter.map(EVENTS).where(final.fit == "thesis").fillna(""))
    exhibits.add_table("table_5_11", final, _ESTIMATE_FORMATS, _SETS, _EVENTS_NOTE, _ESTIMATES)

    sweeps = results.get("sweeps", [*GAIN_COLUMNS, "found", "sweep"])
    first, second = (sweeps[sweeps.sweep == n].drop(columns="sweep") for n in (1, 2))
    missed = first[(first.found == "") & (first.return_percent.abs() > 100 * study.large_return)]
    exhibits.add_table("table_5_8", first, _GAIN_FORMATS, _GAINS)
    exhibits.add_table("table_5_9", second, _GAIN_FORMATS, _GAINS)
    exhibits.add_table("table_5_10", sweeps[sweeps.sweep >= 3], _GAIN_FORMATS, _GAINS)
    exhibits.add_table("table_5_12", missed.drop(columns="found"), _GAIN_FORMATS, _GAINS)

    criteria = results.get("criteria", ["criterion", *COUNT_COLUMNS])
    exhibits.add_table("criteria", criteria, {}, _CRITERIA)
    sets = pd.concat([results.get(name, SET_COLUMNS) for name in ("sets", "printed_sets")])
    exhibits.add_table("outlier_sets", sets.infer_objects(), _GAIN_FORMATS, _SETS, _CRITERIA)
    exact = results.get("exact", ["day", "kind", "size", "gain", "p_value"])
    note = "The chance of any false alarm in a series is at most {significance:g}."
    exhibits.add_table("exact_outliers", exact, {"*": ".2f", "p_value": ".1e"}, note)
    forecast = results.get("forecast", ["days_ahead", "volatility"])
    exhibits.add_table("forecast", forecast, {"*": ".5f"})
    exhibits.add_table("problems", results["problems"], {})
    if len(ours):
        _add_values(exhibits, results, ours, printed)


def _add_values(
    exhibits: Exhibits, results: Results, fits: pd.DataFrame, printed: pd.DataFrame
) -> None:
    """On the thesis's sample every cell is scored. On another, only parameters are compared."""
    own = len(printed) > 0
    ticker = (printed if own else fits).ticker.iloc[0]
    dates, fits, printed = (f[f.ticker == ticker] for f in (results["dates"], fits, printed))
    source = exhibits.source_of(dates)
    plain = fits[fits.fit == "plain"]
    plain_bic = plain[plain.parameter == "bic"].assign(parameter="bic_without_outliers")
    final = pd.concat([printed if own else fits[fits.fit == "final"], plain_bic])
    given = "recomputed with the outliers at the printed dates" if own else ""
    exhibits.values += cell_values("table_5_7", plain, ["parameter"], source, own)
    exhibits.values += cell_values("table_5_11", final, ["parameter"], source, own, given)
    gains = results.get("printed_gains", [])
    for cell in gains[gains.ticker == ticker].itertuples():
        later = cell.table in ("table_5_9", "table_5_10") and cell.column in MODELS
        note = f"{given}; at the trading day after the printed one" if later else ""
        value = Value(cell.table, cell.row, cell.column, cell.value, source, own, note=note)
        exhibits.values.append(value)
