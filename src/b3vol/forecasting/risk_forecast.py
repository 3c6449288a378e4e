"""One series' risk, after its last day or after each past one. `outlook` describes the `days`."""

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats, Ints
from b3vol.errors import NotEstimable
from b3vol.forecasting import notes
from b3vol.forecasting.catalog import BLEND
from b3vol.forecasting.outlook import Outlook, has_returns, outlook, whole_day
from b3vol.forecasting.risk_method import YEAR_OF_RETURNS, RiskMethod
from b3vol.forecasting.tails import Risk, position_risk


def forecast_risk(days: pd.DataFrame, method: RiskMethod) -> pd.DataFrame:
    """Give each `horizon`'s variance, risk and `note`, after the last usable day, the `origin`."""
    return _table(days, method, None)[0]


def backtest_risk(days: pd.DataFrame, method: RiskMethod, refit_days: int = 1) -> pd.DataFrame:
    """Give those rows for each past origin, with the `loss` and `realized` variance that followed.

    Both are NaN where the horizon runs past the last day.
    """
    if not has_returns(days):
        raise NotEstimable("it takes returns")
    table, rows = _table(days, method, refit_days)
    moves = sums_ahead(days.held_return.to_numpy(), rows, method)
    on_losses = np.column_stack([notes.on_losses(days, rows, h) for h in method.horizons])
    table = table.assign(
        loss=-_sign(method) * np.expm1(moves.ravel()),
        realized=sums_ahead(whole_day(days, method).to_numpy(), rows, method).ravel(),
        note=notes.joined(table.note.to_numpy(object), on_losses.ravel()),
    )
    past = table[rows.repeat(len(method.horizons)) < len(days) - 1]
    if past.empty:
        raise NotEstimable(f"no day follows the {method.fewest} that {method.model} needs")
    return past


def sums_ahead(values: Floats, rows: Ints, method: RiskMethod) -> Floats:
    """Add up the values of each horizon's days after each row. An unknown one counts as zero."""
    totals = np.nancumsum(values, axis=0)
    beyond = np.full((max(method.horizons), *values.shape[1:]), np.nan)
    ends = np.concatenate([totals, beyond])[rows[:, None] + method.horizons]
    return ends - totals[rows, None]


def with_all_moves(days: pd.DataFrame) -> pd.DataFrame:
    """The days as they would be if the moves that were left out were real."""
    kept = days.left_out == 0
    whole = days.daily_return.fillna(0) + days.left_out
    if kept.all():
        return days
    return days.assign(
        overnight=days.overnight.where(kept, days.left_out),
        close_to_close=days.close_to_close.where(kept, whole),
        daily_return=days.daily_return.where(kept, whole),
    )


def _table(
    days: pd.DataFrame, method: RiskMethod, refit_days: int | None
) -> tuple[pd.DataFrame, Ints]:
    found = outlook(days, method, refit_days)
    rows, risk = found.rows, _risk(found, method)
    said = notes.joined(found.notes, notes.on_recent_days(days, rows))
    if method.model == BLEND and not method.intraday:
        counts = days.daily_return.notna().to_numpy().cumsum()[rows] + 1
        said = notes.joined(notes.on_short_history(counts, YEAR_OF_RETURNS), said)
    by_horizon = [said] * len(method.horizons)
    if days.left_out.to_numpy().any():
        others = _if_all_moves_were_real(days, method, refit_days, rows)
        by_horizon = [
            notes.joined(notes.on_left_out(days, rows, without, with_moves), said)
            for without, with_moves in zip(risk.value_at_risk.T, others.T, strict=True)
        ]
    columns = {
        "origin": days.day.array[rows].repeat(len(method.horizons)),
        "horizon": np.tile(method.horizons, len(rows)),
        "variance": found.variances.ravel(),
        "value_at_risk": risk.value_at_risk.ravel(),
        "expected_shortfall": risk.expected_shortfall.ravel(),
        "note": pd.array(np.column_stack(by_horizon).ravel(), dtype="str"),
    }
    return pd.DataFrame(columns), rows


def _if_all_moves_were_real(
    days: pd.DataFrame, method: RiskMethod, refit_days: int | None, rows: Ints
) -> Floats:
    """The value at risk after each of the rows if no move were left out, or NaN if unknown."""
    try:
        found = outlook(with_all_moves(days), method, refit_days)
    except NotEstimable:
        return np.full((len(rows), len(method.horizons)), np.nan)
    places = np.minimum(found.rows.searchsorted(rows), len(found.rows) - 1)
    return _risk(found, method).value_at_risk[places]


def _risk(found: Outlook, method: RiskMethod) -> Risk:
    if np.isnan(found.shocks).all():
        return Risk(found.variances * np.nan, found.variances * np.nan)
    sign = _sign(method)
    exposures, past = sign * np.sqrt(found.variances), sign * found.shocks
    return position_risk(sign, exposures, past, found.rows + 1, method.level, method.tails)


def _sign(method: RiskMethod) -> int:
    return -1 if method.side == "short" else 1
