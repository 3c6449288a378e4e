"""One series' variance from close to close, as any model forecasts it.

`days` has a row a day, numbered from 0, with the columns of `stages.histories.whole_days`.
Ready-made variances may lack the returns.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats, Ints
from b3vol.errors import NotEstimable
from b3vol.forecasting import notes
from b3vol.forecasting.blend import Blend
from b3vol.forecasting.catalog import BLEND, MODELS
from b3vol.forecasting.risk_method import RiskMethod
from b3vol.forecasting.tails import shocks

# A realized variance is less noisy than a squared return, and so needs less smoothing.
_SMOOTHING, _INTRADAY_SMOOTHING = 0.94, 0.8


@dataclass(frozen=True)
class Outlook:
    """The `variances` over each horizon after each of the `rows`, with the `notes` on the fits.

    `shocks` has every day's standardized return, from which the tails take their shape.
    """

    rows: Ints
    variances: Floats
    shocks: Floats
    notes: notes.Notes


def outlook(days: pd.DataFrame, method: RiskMethod, refit_days: int | None = None) -> Outlook:
    """Forecast after the last usable day or, given `refit_days`, after each one that has enough."""
    usable = _usable(days, method)
    # The day of the first close counts too, though it has no return.
    counts = np.arange(1, len(usable) + 1) + method.on_returns
    _check_enough(days, usable, counts[-1] if len(usable) else 0, method)
    places = np.flatnonzero(counts >= method.fewest)[0 if refit_days else -1 :]
    if method.model != BLEND:
        return _fitted(days, days.iloc[usable], places, method, refit_days or 1)
    # A day without a return still has a forecast, as the blend needs no fit.
    rows = np.arange(usable[places[0]], len(days))[0 if refit_days else -1 :]
    blend = blend_of(days, method)
    past = days.daily_return.to_numpy() / np.sqrt(blend.expected())
    return Outlook(rows, blend.variances(rows, method.horizons), past, notes.empty(len(rows)))


def blend_of(days: pd.DataFrame, method: RiskMethod) -> Blend:
    return Blend(days.daily_return.to_numpy(), days.session.to_numpy(), method.long_run)


def whole_day(days: pd.DataFrame, method: RiskMethod) -> pd.Series:
    """Each day's variance from close to close: realized if possible, else the squared return."""
    squares = days.daily_return**2
    return _realized(days).fillna(squares) if method.intraday else squares


def has_returns(days: pd.DataFrame) -> bool:
    return not np.isnan(days.daily_return.to_numpy()).all()


def _usable(days: pd.DataFrame, method: RiskMethod) -> Ints:
    """The rows that the model can use."""
    if method.on_returns:
        if method.intraday and not has_returns(days) and len(days) > 1:
            raise NotEstimable(f"{method.model} reads close_to_close, which the source lacks")
        return np.flatnonzero(~np.isnan(days.daily_return.to_numpy()))
    reads = MODELS[method.model].reads
    if absent := [name for name in reads if days[name].isna().all()]:
        raise NotEstimable(f"{method.model} reads {' and '.join(absent)}, which the source lacks")
    return np.flatnonzero(days.rcov > 0)


def _check_enough(days: pd.DataFrame, usable: Ints, count: int, method: RiskMethod) -> None:
    if count < method.fewest:
        reason = f"{method.model} needs {method.fewest} usable days, and there are {count}"
        if (for_ewma := replace(method, model="ewma").fewest) < method.fewest:
            reason += f"; `model` ewma needs {for_ewma}"
        raise NotEstimable(reason)
    moves = np.abs(days.daily_return.to_numpy()[usable[-method.longest :]]) > 0
    if has_returns(days) and moves.mean() < 0.2:
        raise NotEstimable("four in five of its returns from close to close are zero or missing")


def _fitted(
    days: pd.DataFrame, usable: pd.DataFrame, places: Ints, method: RiskMethod, refit_days: int
) -> Outlook:
    # Imported here: the compiled models take half a second to load, and the blend needs none.
    from b3vol.forecasting.rolling import forecasts_at

    if method.on_returns:
        inputs = usable.daily_return.to_frame("return")
    else:
        inputs = usable.fillna(dict.fromkeys(MODELS[method.model].reads, 0.0))
    settings = method.longest, method.horizons, refit_days
    found = forecasts_at(inputs, method.model, places + 1, *settings)
    if len(places) == 1 and found.submission.failures:
        raise NotEstimable(found.submission.failures[0])
    rows, variances = usable.index.to_numpy()[places], found.variances() * method.horizons
    said = notes.on_fits(found, refit_days)
    if not has_returns(days):
        return Outlook(rows, variances, np.full(len(days), np.nan), said)
    if not method.on_returns:
        variances *= _whole_over_session(usable, method.longest)[places, None]
    defaults = blend_of(days, method).variances(rows, method.horizons)
    said = notes.joined(said, notes.below_the_default(variances[:, 0] / defaults[:, 0]))
    smoothing = _INTRADAY_SMOOTHING if method.intraday else _SMOOTHING
    past = shocks(days.daily_return.to_numpy(), whole_day(days, method).to_numpy(), smoothing)
    return Outlook(rows, variances, past, said)


def _realized(days: pd.DataFrame) -> pd.Series:
    nights = days.overnight if days.overnight.notna().any() else 0
    return days.rcov + days.auction**2 + nights**2


def _whole_over_session(days: pd.DataFrame, window: int) -> Floats:
    """The whole day's variance over the session's, in the window that ends on each day.

    Stale or noisy prices bias a realized variance. Where the mean squared return from close to
    close differs from it by two standard errors, that mean is used (Hansen and Lunde, 2005). So it
    is if the source has no overnight returns.
    """
    measured, squares = _realized(days), days.close_to_close**2
    known = measured.notna() & squares.notna()
    session, whole, gap = (
        series.where(known).rolling(window, min_periods=10)
        for series in (days.rcov, measured, squares - measured)
    )
    biased = (gap.mean().abs() > 2 * gap.sem()) | days.overnight.isna().all()
    return ((whole.mean() + gap.mean().where(biased, 0)) / session.mean()).to_numpy()
