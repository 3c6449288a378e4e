"""Several series' days side by side, with the variance that each was forecast to have."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats, Ints
from b3vol.errors import NotEstimable
from b3vol.estimators.matrices.algebra import correlations, nearest_semidefinite
from b3vol.forecasting import notes
from b3vol.forecasting.blend import without_extremes
from b3vol.forecasting.catalog import BLEND
from b3vol.forecasting.outlook import blend_of, outlook
from b3vol.forecasting.risk_method import RiskMethod
from b3vol.forecasting.tails import WARM_UP

SMOOTHING = 0.995
_FIRST_SHOCK, _LARGEST_SHOCK = 5, 5
# A pair with fewer days in common leans on the mean of the other correlations and a default.
_ENOUGH_SHARED_DAYS, _DEFAULT_CORRELATION = 60, 0.5


@dataclass(frozen=True)
class Panel:
    """Arrays with a row for each of the `days` on which any ticker traded, and a column for each.

    | Array | Holds |
    |---|---|
    | `positions` | The row of the ticker's own days that is its latest, or -1 before its first |
    | `returns`, `held_returns` | Its `daily_return` and `held_return`, or NaN without one |
    | `counts` | Its returns so far |
    | `expected` | The blend's variance for that day, as of the evening before |
    | `variances` | The model's variance after that day, with a last axis for the horizons |
    | `notes` | The doubts about the model's fit |
    """

    tickers: list[str]
    days: np.ndarray
    positions: Ints
    returns: Floats
    held_returns: Floats
    counts: Ints
    expected: Floats
    variances: Floats
    notes: notes.Notes

    def correlations(self, rows: Ints, smoothing: float = SMOOTHING) -> Iterator[Floats]:
        """Yield the correlations after each of these rising rows, as a semidefinite matrix.

        They are exponential means of the products of standardized returns, as in Engle's (2002)
        DCC. Each pair has the days that both traded, so a halt or a late listing lowers none.
        """
        shocks = np.clip(self.returns / np.sqrt(self.expected), -_LARGEST_SHOCK, _LARGEST_SHOCK)
        known, shocks = 1.0 * ~np.isnan(shocks), np.nan_to_num(shocks)
        products, squares, shared = np.zeros((3, len(self.tickers), len(self.tickers)))
        for start, end in pairwise([0, *(rows + 1)]):
            new, present = shocks[start:end], known[start:end]
            weighted = new.T * smoothing ** np.arange(end - start)[::-1]
            products = smoothing ** (end - start) * products + weighted @ new
            squares = smoothing ** (end - start) * squares + (weighted * new.T) @ present
            shared = shared + present.T @ present
            yield _pairwise_correlations(products, squares, shared)

    def usual_variances(self, smoothing: float = SMOOTHING) -> Floats:
        """Each ticker's slow exponential mean of squared returns, once it has a month of them."""
        squares = pd.DataFrame(self.returns**2).apply(lambda own: without_extremes(own.to_numpy()))
        means = squares.ewm(alpha=1 - smoothing, min_periods=WARM_UP, ignore_na=True).mean()
        return means.to_numpy()


def panel_of(
    histories: Mapping[str, pd.DataFrame], method: RiskMethod, refit_days: int | None = None
) -> Panel:
    """Line up the tickers' days. A named model is fitted as `outlook` fits it for `refit_days`.

    Where it cannot be, the blend stands in. With under a month of returns, a ticker is taken to be
    at least as volatile as any other.
    """
    days = np.unique(np.concatenate([own.day.to_numpy(object) for own in histories.values()]))
    columns = [_columns(own, days, method, refit_days) for own in histories.values()]
    arrays = {name: np.stack([own[name] for own in columns], axis=1) for name in columns[0]}
    counts = (~np.isnan(arrays["returns"])).cumsum(axis=0)
    is_new = (counts < WARM_UP) | ~(arrays["variances"][:, :, 0] > 0)
    if is_new[-1].all():
        raise NotEstimable(f"it takes {WARM_UP} returns from close to close, not all of them zero")
    greatest = np.where(is_new[:, :, None], 0, arrays["variances"]).max(axis=1, keepdims=True)
    is_new &= arrays["positions"] >= 0
    stand_ins = np.fmax(arrays["variances"], greatest)
    arrays["variances"] = np.where(is_new[:, :, None], stand_ins, arrays["variances"])
    arrays["notes"] = np.where(is_new, notes.Doubt.STAND_IN, arrays["notes"])
    return Panel(list(histories), days, counts=counts, **arrays)


def _columns(
    own: pd.DataFrame, days: np.ndarray, method: RiskMethod, refit_days: int | None
) -> dict[str, np.ndarray]:
    blend = blend_of(own, method)
    variances, said = blend.variances(np.arange(len(own)), method.horizons), notes.empty(len(own))
    if method.model != BLEND:
        said[:] = notes.Doubt.NO_FIT.format(model=method.model)
        with suppress(NotEstimable):
            found = outlook(own, method, refit_days)
            variances[found.rows], said[found.rows] = found.variances, found.notes
    positions = own.day.to_numpy(object).searchsorted(days, "right") - 1
    traded = np.diff(positions, prepend=-1) > 0
    return {
        "positions": positions,
        "returns": np.where(traded, own.daily_return.to_numpy()[positions], np.nan),
        "held_returns": np.where(traded, own.held_return.to_numpy()[positions], np.nan),
        "expected": np.where(traded, blend.expected(_FIRST_SHOCK)[positions], np.nan),
        "variances": np.where(positions[:, None] >= 0, variances[positions], np.nan),
        "notes": said[positions],
    }


def _pairwise_correlations(products: Floats, squares: Floats, shared: Floats) -> Floats:
    """`squares[i, j]` adds up ticker i's squared shocks on the `shared` days that j traded too."""
    sizes = np.sqrt(squares) * np.sqrt(squares.T)
    trust = np.where(sizes > 0, np.minimum(shared / _ENOUGH_SHARED_DAYS, 1), 0)
    np.fill_diagonal(trust, 0)
    found = products / np.where(sizes > 0, sizes, 1)
    # The default counts as much as one trusted pair, which the matrix holds twice.
    prior = 2
    mean = ((trust * found).sum() + prior * _DEFAULT_CORRELATION) / (trust.sum() + prior)
    found = trust * found + (1 - trust) * mean
    np.fill_diagonal(found, 1)
    return correlations(nearest_semidefinite(found))
