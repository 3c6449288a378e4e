"""Least squares on many overlapping windows, by updating the cross-products row by row."""

import numpy as np

from b3vol.common.arrays import Floats, Ints


def window_regressions(
    target: Floats, design: Floats, starts: Ints, ends: Ints
) -> tuple[Floats, Floats]:
    """Regress a target on a design in each of many windows.

    Parameters
    ----------
    target, design : arrays of shapes (n,) and (n, k)
        No constant is added. A regressor that is zero throughout a window gets no weight there,
        and collinear ones share theirs.
    starts, ends : int arrays
        Each window holds the rows from its start to just before its end.

    Returns
    -------
    coefficients, variances : arrays of shapes (windows, k) and (windows,)
        The residual variances are corrected for degrees of freedom.

    Examples
    --------
    >>> target, ones = np.array([1.0, 3.0, 7.0]), np.ones((3, 1))
    >>> means, variances = window_regressions(target, ones, np.array([0, 1]), np.array([2, 3]))
    >>> means.ravel().round(6), variances.round(6)
    (array([2., 5.]), array([2., 8.]))
    """
    first = starts.min()
    rows = np.column_stack([design, target])[first : ends.max()]
    running = np.zeros((len(rows) + 1, rows.shape[1], rows.shape[1]))
    np.cumsum(rows[:, :, None] * rows[:, None, :], axis=0, out=running[1:])
    sums = running[ends - first] - running[starts - first]
    products, right = sums[:, :-1, :-1], sums[:, :-1, -1]

    # Scale the regressors, since they differ in size by many powers of ten.
    sizes = np.sqrt(np.diagonal(products, axis1=1, axis2=2))
    sizes = np.where(sizes > 0, sizes, 1.0)
    values, vectors = np.linalg.eigh(products / sizes[:, :, None] / sizes[:, None, :])
    kept = values > 1e-12 * values[:, -1:]
    along = np.einsum("wij,wi->wj", vectors, right / sizes) / np.where(kept, values, np.inf)
    coefficients = np.einsum("wij,wj->wi", vectors, along) / sizes
    squares = np.maximum(sums[:, -1, -1] - (coefficients * right).sum(axis=1), 0)
    return coefficients, squares / (ends - starts - kept.sum(axis=1))
