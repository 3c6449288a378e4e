"""Covariances of returns on a common grid."""

import numpy as np

from b3vol.common.arrays import Floats


def rcov(returns: Floats) -> Floats:
    """Compute the realized covariance, sum r r' (Barndorff-Nielsen and Shephard, 2004)."""
    return returns.T @ returns


def bipower(returns: Floats) -> Floats:
    """Compute (BV(a + b) - BV(a - b)) / 4 for each pair, where BV is bipower variation."""
    return np.array(
        [(_bv(column + returns) - _bv(column - returns)) / 4 for column in returns.T[:, :, None]]
    )


def threshold(returns: Floats) -> Floats:
    """Compute `rcov` without the returns beyond 3 sqrt(BV) M^-0.49 (Mancini and Gobbi, 2012)."""
    limits = 3 * np.sqrt(_bv(returns)) * len(returns) ** -0.49
    return rcov(np.where(np.abs(returns) > limits, 0.0, returns))


def rises(returns: Floats) -> Floats:
    """Compute the semicovariance of joint rises (Bollerslev, Li, Patton and Quaedvlieg, 2020)."""
    return rcov(np.maximum(returns, 0))


def falls(returns: Floats) -> Floats:
    return rcov(np.minimum(returns, 0))


def mixed(returns: Floats) -> Floats:
    """Compute the semicovariance of opposite moves: `rcov` less `rises` and `falls`."""
    products = np.maximum(returns, 0).T @ np.minimum(returns, 0)
    return products + products.T


def _bv(returns: Floats) -> Floats:
    sizes = np.abs(returns)
    return np.pi / 2 * np.einsum("ij,ij->j", sizes[1:], sizes[:-1])
