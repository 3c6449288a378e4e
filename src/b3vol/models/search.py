"""Searches that start from several points, so that a local optimum does not trap them."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from b3vol.common.arrays import Floats
from b3vol.errors import NotEstimable
from b3vol.models import likelihoods


class Limits(NamedTuple):
    """A variable's bounds, and the text that reports a fit that ends on each."""

    lowest: float
    highest: float
    at_lowest: str = ""
    at_highest: str = ""


def between(name: str, lowest: float, highest: float) -> Limits:
    return Limits(lowest, highest, f"{name} = {round(lowest, 6):g}", f"{name} = {highest:g}")


def lag_names(name: str, order: int) -> list[str]:
    """`name` alone for one lag, and else `name[1]`, `name[2]` and so on."""
    return [name] if order == 1 else [f"{name}[{lag}]" for lag in range(1, order + 1)]


class Peak(NamedTuple):
    """A likelihood's maximum: its `point` in the search's variables, and the `bounds` it is on."""

    point: Floats
    loss: float
    bounds: tuple[str, ...]
    coefficients: Floats


class Space:
    """The bounds and the fixed starting points of the search of a compiled likelihood."""

    def __init__(self, limits: Sequence[Limits], starts: Sequence[Sequence[float]]) -> None:
        self.limits, self.starts = limits, np.array(starts, dtype=float)
        self.box = np.array([limit[:2] for limit in limits], dtype=float).T.copy()

    def highest_peak(
        self,
        problem: likelihoods.Problem,
        guess: Peak | None = None,
        iterations: int = 1000,
        admits: Callable[[Floats], bool] = lambda _: True,
    ) -> Peak:
        """Return the highest maximum whose coefficients `admits` accepts.

        The fixed starts follow the guess, since a guess alone can stay on a low local maximum.
        """
        points = np.concatenate([[guess.point], self.starts]) if guess else self.starts.copy()
        losses: list[float] = []
        for start in points.copy():
            loss = likelihoods.descend(problem, start, self.box, points[: len(losses)], iterations)
            if math.isfinite(loss):
                points[len(losses)] = start
                losses.append(loss)
        for loss, point in sorted(zip(losses, points, strict=False), key=lambda pair: pair[0]):
            coefficients = likelihoods.coefficients(problem, point)
            if admits(coefficients):
                return Peak(point, loss, self._bounds_at(point), coefficients)
        raise NotEstimable("the fit did not converge")

    def _bounds_at(self, point: Floats) -> tuple[str, ...]:
        names = []
        for x, limit in zip(point.tolist(), self.limits, strict=True):
            if x <= limit.lowest:
                names.append(limit.at_lowest)
            elif x >= limit.highest:
                names.append(limit.at_highest)
        return tuple(name for name in names if name)


def minimise_on_grid(function: Callable[[float], float], grid: Floats) -> float:
    """Find the best point of a rising grid, and refine it between its neighbours."""
    best = int(np.argmin([function(point) for point in grid]))
    bounds = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    return float(minimize_scalar(function, bounds=bounds, options={"xatol": 1e-9}).x)
