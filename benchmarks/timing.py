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
    unit: str = "s"

    def row(self) -> str:
        ratio = self.ours / self.theirs
        sides = self._amount(self.ours), self.baseline, self._amount(self.theirs)
        verdict = _ratio(ratio), _ratio(self.target), "yes" if ratio <= self.target else "NO"
        return f"| {' | '.join((self.work, *sides, *verdict))} |"

    def _amount(self, value: float) -> str:
        if self.unit != "s" or value >= 100:
            return f"{value:,.0f} {self.unit}"
        return f"{1000 * value:.3g} ms" if value < 0.999 else f"{value:.3g} s"


def _ratio(value: float) -> str:
    return f"1/{1 / value:.3g}" if value < 0.25 else f"{value:.3g}"


def best_times(*functions: Callable[[], object], rounds: int = 9) -> list[float]:
    """The least time of each, taken in turns so that a busy moment hits all alike."""
    best = [float("inf")] * len(functions)
    for _ in range(rounds + 1):
        for index, function in enumerate(functions):
            start = perf_counter()
            function()
            best[index] = min(best[index], perf_counter() - start)
    return best
