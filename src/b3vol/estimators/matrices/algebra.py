"""Correlations, repairs and portfolio weights from a covariance matrix."""

import numpy as np

from b3vol.common.arrays import Floats


def correlations(matrix: Floats) -> Floats:
    """Compute the correlations, with NaN for an asset whose variance is not positive."""
    variances = np.diag(matrix)
    deviations = np.sqrt(np.where(variances > 0, variances, np.nan))
    found = matrix / np.outer(deviations, deviations)
    np.fill_diagonal(found, deviations / deviations)
    return found


def is_semidefinite(matrix: Floats) -> bool:
    values = np.linalg.eigvalsh(matrix)
    return bool(values[0] >= -1e-12 * abs(values[-1]))


def nearest_semidefinite(matrix: Floats) -> Floats:
    """Set negative eigenvalues to zero, which changes the matrix least (Higham, 1988)."""
    if is_semidefinite(matrix):
        return matrix
    values, vectors = np.linalg.eigh(matrix)
    root = vectors * np.sqrt(np.maximum(values, 0))
    return root @ root.T


def minimum_variance_weights(matrix: Floats) -> Floats:
    """Find the portfolio of least variance. Its weights add up to one, and may be negative."""
    # A tiny ridge shares the weight between assets that are copies of each other.
    ridge = 1e-8 * np.trace(matrix) / len(matrix) * np.eye(len(matrix))
    weights = np.linalg.solve(matrix + ridge, np.ones(len(matrix)))
    return weights / weights.sum()
