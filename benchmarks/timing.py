"""Timing two ways of doing one thing, side by side."""

from collections.abc import Callable
from dataclasses import dataclass
from time import perf_counter


@dataclass(frozen=True)
class Comparison:
    """`target` is the largest acceptable ratio of our time to the baseline's."""

    work: str
    baseline: str
    ours: float
    theirs: float
    target: float

    @property
    def met(self) -> bool:
        return self.ours / self.theirs <= self.target


def best_times(*functions: Callable[[], object], rounds: int = 9) -> list[float]:
    """The least time of each, taken in turns so that a busy moment hits all alike."""
    best = [float("inf")] * len(functions)
    for _ in range(rounds + 1):
        for index, function in enumerate(functions):
            start = perf_counter()
            function()
            best[index] = min(best[index], perf_counter() - start)
    return best
