"""Where a compiled likelihood is searched: its bounds and its starting points."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.errors import NotEstimable
from b3vol.models import likelihoods


class Limits(NamedTuple):
    """A variable's bounds, and what it means to end on each."""

    lowest: float
    highest: float
    at_lowest: str = ""
    at_highest: str = ""


def between(name: str, lowest: float, highest: float) -> Limits:
    return Limits(lowest, highest, f"{name} = {round(lowest, 6):g}", f"{name} = {highest:g}")


ABSENT = Limits(0, 0)


class Peak(NamedTuple):
    """`point` is in the search's own variables, and `bounds` names those that it lies on."""

    point: Floats
    loss: float
    bounds: tuple[str, ...]


class Space:
    def __init__(
        self, kind: int, limits: Sequence[Limits], starts: Sequence[Sequence[float]]
    ) -> None:
        self.kind, self.limits, self.starts = kind, limits, np.array(starts, dtype=float)
        self.box = np.array([limit[:2] for limit in limits], dtype=float).T.copy()

    def highest_peak(
        self,
        data: Floats,
        start: float = 0.0,
        guess: Peak | None = None,
        admits: Callable[[Floats], bool] = lambda _: True,
    ) -> Peak:
        """From the guess and from every fixed start, since a guess alone can stay on a low peak.

        A search is cut short once it nears a peak that an earlier one found.
        """
        points = np.concatenate([[guess.point], self.starts]) if guess else self.starts.copy()
        losses = likelihoods.minima(self.kind, data, start, points, self.box)
        for row in losses.argsort(kind="stable"):
            if admits(point := points[row]):
                return Peak(point, float(losses[row]), self._bounds(point))
        raise NotEstimable("the fit did not converge")

    def _bounds(self, point: Floats) -> tuple[str, ...]:
        names = (
            limit.at_lowest if x <= limit.lowest else limit.at_highest if x >= limit.highest else ""
            for x, limit in zip(point.tolist(), self.limits, strict=True)
        )
        return tuple(filter(None, names))
