"""Least squares on many overlapping windows, by updating the cross-products row by row."""

import numpy as np

from b3vol.common.arrays import Floats, Ints


def window_regressions(
    target: Floats, design: Floats, starts: Ints, ends: Ints
) -> tuple[Floats, Floats]:
    """The coefficients and the residual variance on rows start to end - 1, for each window.

    A regressor that is zero throughout a window gets no weight, and collinear ones share theirs.
    """
    first = starts.min()
    rows = np.column_stack([design, target])[first : ends.max()]
    running = np.zeros((len(rows) + 1, rows.shape[1], rows.shape[1]))
    np.cumsum(rows[:, :, None] * rows[:, None, :], axis=0, out=running[1:])
    sums = running[ends - first] - running[starts - first]
    products, right = sums[:, :-1, :-1], sums[:, :-1, -1]

    # The regressors differ in size by many powers of ten.
    sizes = np.sqrt(np.diagonal(products, axis1=1, axis2=2))
    sizes = np.where(sizes > 0, sizes, 1.0)
    values, vectors = np.linalg.eigh(products / sizes[:, :, None] / sizes[:, None, :])
    kept = values > 1e-12 * values[:, -1:]
    along = np.einsum("wij,wi->wj", vectors, right / sizes) / np.where(kept, values, np.inf)
    coefficients = np.einsum("wij,wj->wi", vectors, along) / sizes
    squares = np.maximum(sums[:, -1, -1] - (coefficients * right).sum(axis=1), 0)
    return coefficients, squares / (ends - starts - kept.sum(axis=1))
