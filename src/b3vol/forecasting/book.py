"""The risk of a book of positions, and each holding's part in it.

The book's variance joins each holding's own forecast with their correlations. Its tails are those
of its own past returns. Each holding contributes the loss that it is expected to take when the book
has its bad day, so the contributions add up (Euler's allocation).
"""

from dataclasses import dataclass

import numpy as np

from b3vol.common.arrays import Floats, Ints
from b3vol.errors import NotEstimable
from b3vol.forecasting.panel import SMOOTHING, Panel
from b3vol.forecasting.risk_method import RiskMethod
from b3vol.forecasting.tails import MEMORY, WARM_UP, fewest_days, position_risk


@dataclass(frozen=True)
class BookRisk:
    """Each holding's contributions, in the positions' unit, by origin, holding and horizon."""

    variance: Floats
    value_at_risk: Floats
    expected_shortfall: Floats


def book_risk(
    panel: Panel, positions: Floats, rows: Ints, method: RiskMethod, smoothing: float = SMOOTHING
) -> BookRisk:
    """Compute the risk after each of these rising rows. A holding not yet listed has none."""
    if method.tails == "historical" and rows[0] + 1 < fewest_days(method.level, method.tails):
        needed = fewest_days(method.level, method.tails)
        raise NotEstimable(f"historical tails need {needed} days, and there are {rows[0] + 1}")
    seen = np.arange(max(rows[0] - MEMORY, 0), rows[-1] + 1)
    wanted = {row: place for place, row in enumerate(rows.tolist())}
    # Only the holdings that traded count in a past day's shock, on both sides of the ratio.
    is_ready = (panel.counts > WARM_UP) & ~np.isnan(panel.returns * panel.expected)
    past_sizes = np.where(is_ready, positions * np.sqrt(panel.expected), 0)
    past_returns = np.where(is_ready, panel.returns, 0) @ positions
    deviations = np.sqrt(np.nan_to_num(panel.variances[rows]))
    covariances, shocks = np.zeros_like(deviations), np.full(len(panel.days), np.nan)
    for row, correlations in zip(seen, panel.correlations(seen, smoothing), strict=True):
        if row in wanted:
            own = deviations[wanted[row]]
            covariances[wanted[row]] = own * (correlations @ (positions[:, None] * own))
        if row + 1 < len(shocks):
            sizes = past_sizes[row + 1]
            if (variance := sizes @ correlations @ sizes) > 1e-12 * (sizes @ sizes):
                shocks[row + 1] = past_returns[row + 1] / np.sqrt(variance)
    variances = positions[:, None] * covariances
    totals = variances.sum(axis=1, keepdims=True)
    exposures = covariances / np.sqrt(np.where(totals > 0, totals, np.inf))
    held = np.broadcast_to(positions[:, None], exposures.shape[1:]).ravel()
    risk = position_risk(
        held, exposures.reshape(len(rows), -1), shocks, rows + 1, method.level, method.tails
    )
    figures = (x.reshape(exposures.shape) for x in (risk.value_at_risk, risk.expected_shortfall))
    return BookRisk(variances, *figures)
