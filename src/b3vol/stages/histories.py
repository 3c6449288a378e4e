"""The daily history of each series that a forecast is made from, and the forecast's rows."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from b3vol.common.warning_log import WarningLog
from b3vol.data.days import KIND_NAMES, MAIN_COLUMN, READY_MADE
from b3vol.data.frozen import filled_days, repeated_days
from b3vol.errors import InputError
from b3vol.forecasting import notes
from b3vol.forecasting.catalog import BLEND, MODELS, RETURN_MODELS, VARIANCES_MODEL
from b3vol.forecasting.outlook import has_returns
from b3vol.forecasting.risk_forecast import backtest_risk, forecast_risk
from b3vol.forecasting.risk_method import RiskMethod
from b3vol.settings.forecasting import Forecasting
from b3vol.stages.daily_table import suited, with_neighbours
from b3vol.stages.overnight import Links, chained, dates_of, first_rows

FORECAST_COLUMNS = [
    *("ticker", "horizon", "origin", "model", "variance", "volatility"),
    *("level", "value_at_risk", "expected_shortfall", "note"),
]
_EARLY_END_SECONDS = 3600


def method_for(kind: str, asked: Forecasting, label: str) -> RiskMethod:
    realized, model = kind not in ("daily", "returns"), asked.model or BLEND
    if not realized and model not in (BLEND, *RETURN_MODELS):
        raise InputError(
            f"{label}: holds {KIND_NAMES[kind]}s, and {model} needs trades or bars. "
            f"Choose from: {BLEND}, {', '.join(RETURN_MODELS)}"
        )
    choices = asked.horizons, asked.level, asked.tails, asked.window, asked.side
    return RiskMethod(model, realized, *choices)


def history_measures(kind: str, model: str = BLEND) -> list[str]:
    """Name the measures that this kind of data must give for the model, and for the blend."""
    sessions = ["garman_klass", "parkinson"] if kind == "daily" else ["rcov"]
    reads = MODELS[model].reads if model in MODELS else ()
    return suited(dict.fromkeys([*sessions, *reads, "overnight", "close_to_close"]), kind)


def histories(
    rows: pd.DataFrame, names: Sequence[str], links: Links, warnings: WarningLog
) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield each series with its days, after joining a future's contracts into one series.

    The days have the columns of `day_rows` and `with_overnight`. They also say whether the close is
    `repeated`, and whether the day was `filled` in by the source. A filled day has no returns.
    `session` is the realized variance of a whole session, or else the range's estimate of it.
    """
    if rows.empty:
        return
    days = chained(rows, warnings)
    kind, dates, is_first = days.kind.iloc[0], dates_of(days), first_rows(days)
    values = days[MAIN_COLUMN[kind] if kind in READY_MADE else "close"].to_numpy()
    # A first day always stays, so that a series of nothing but zeros is still a series.
    repeated = repeated_days(kind, days.open.to_numpy(), values) & ~is_first
    sessions = links.sessions(dates.min().item(), dates.max().item())
    filled = filled_days(repeated, ~np.isin(dates.view(int), sessions.view(int)))
    days = days.assign(repeated=repeated, filled=filled, session=_session_variances(days))
    traded = with_neighbours(days[~filled], names, links, warnings)
    if filled.any():
        untraded = days.loc[filled, ["ticker", "contract", "day", "kind", "close", "filled"]]
        untraded = untraded.assign(span=1, repeated=True, partial=False)
        traded = pd.concat([traded.set_axis(days.index[~filled]), untraded]).sort_index()
    # A copy joins the columns of each type, which makes every slice several times quicker.
    traded = traded.copy()
    for start, end in pairwise([*np.flatnonzero(is_first).tolist(), len(days)]):
        yield days.ticker.iloc[start], traded[start:end].reset_index(drop=True)


def _session_variances(days: pd.DataFrame) -> pd.Series | float:
    if days.kind.iloc[0] == "daily":
        return days.garman_klass.fillna(days.parkinson)
    return days.rcov.mask(days.partial) if "rcov" in days else np.nan


def whole_days(days: pd.DataFrame) -> pd.DataFrame:
    """Drop the days whose variance would be too low: those filled in, and one saved mid-session."""
    dropped, unseen = days.filled.to_numpy(copy=True), days.unseen.to_numpy()
    if unseen[-1] > _EARLY_END_SECONDS:
        dropped[-1] = unseen[-1] > np.nanquantile(unseen, 0.9)
    return days[~dropped].reset_index(drop=True) if dropped.any() else days


def forecast_rows(days: pd.DataFrame, method: RiskMethod, links: Links, as_of: str) -> pd.DataFrame:
    """The rows of `FORECAST_COLUMNS` after the last day, for a reader whose day is `as_of`."""
    without_returns = days.kind.iloc[0] == "variances" and not has_returns(days)
    if without_returns and method.model == BLEND:
        method = replace(method, model=VARIANCES_MODEL)
    found = forecast_risk(whole_days(days), method)
    said = [staleness(days, found.origin[0], links, as_of)]
    if without_returns:
        said.append(notes.Doubt.NO_RETURNS)
    if any(said):
        found["note"] = [notes.sentence([*said, note]) for note in found.note]
    return labelled(found, days.ticker.iloc[0], method, links)


def backtest_rows(
    days: pd.DataFrame, method: RiskMethod, links: Links, refit_days: int
) -> pd.DataFrame:
    """Those rows after each earlier day, with the `loss` and `realized` variance that followed."""
    found = backtest_risk(whole_days(days), method, refit_days)
    return labelled(found, days.ticker.iloc[0], method, links)


def labelled(rows: pd.DataFrame, ticker: str, method: RiskMethod, links: Links) -> pd.DataFrame:
    """Complete the `FORECAST_COLUMNS`. Any others come after them, but before the note."""
    volatility = np.sqrt(rows.variance.to_numpy() / rows.horizon.to_numpy() * links.days_a_year)
    columns = {name: column.array for name, column in rows.items()}
    columns |= {"ticker": ticker, "model": method.model, "level": method.level}
    columns["volatility"] = volatility
    order = [
        *FORECAST_COLUMNS[:-1],
        *(name for name in rows if name not in FORECAST_COLUMNS),
        "note",
    ]
    return pd.DataFrame({name: columns[name] for name in order})


def staleness(days: pd.DataFrame, origin: str, links: Links, as_of: str) -> str:
    """Say why a forecast from `origin` is older than `as_of`, or nothing if it is not."""
    last, said = days.day.iloc[-1], []
    if links.trading_days_after(origin, last):
        later = days[days.day > origin]
        if later.filled.all():
            said.append(notes.Doubt.FROZEN.format(day=origin))
        else:
            said.append(notes.Doubt.UNUSED.format(day=last, origin=origin))
            if move := np.expm1(later.held_return.sum()):
                said.append(notes.Doubt.UNUSED_MOVE.format(move=move))
    if links.trading_days_after(last, as_of):
        said.append(notes.Doubt.ENDED.format(day=last, latest=as_of))
    return notes.sentence(said)


def warn_of_notes(rows: pd.DataFrame, warnings: WarningLog) -> None:
    """Repeat the notes of each ticker's first row as warnings, for those who do not read them."""
    for row in rows.drop_duplicates("ticker").itertuples():
        for note in filter(None, row.note.split(notes.SEPARATOR)):
            warnings.add(row.ticker, note)
