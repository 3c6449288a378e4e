"""One-dimensional minimisation that a local minimum does not trap."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize_scalar

from b3vol.common.arrays import Floats


def minimise_on_grid(function: Callable[[float], float], grid: Floats) -> float:
    """The best point of a rising grid, refined between its neighbours."""
    best = int(np.argmin([function(point) for point in grid]))
    bounds = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    return float(minimize_scalar(function, bounds=bounds, options={"xatol": 1e-9}).x)
