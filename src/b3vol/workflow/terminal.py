"""How a run looks in the terminal: one progress display, then warnings by kind."""

import sys
from collections.abc import Iterable, Sequence
from time import monotonic

# The descriptor of the socket on which the workflow reports to `b3vol run`.
DISPLAY_VARIABLE = "B3VOL_DISPLAY"
_SHOWN_PER_KIND = 3
_WIDEST = 200
_SECONDS_BETWEEN_LINES = 15


class Progress:
    """A bar on a terminal. Elsewhere a plain line at the start, then at most one for each tenth."""

    def __init__(self, total: int) -> None:
        # Imported here, while Snakemake is already at work.
        from tqdm import tqdm

        self.total, self.done, self.stages = total, 0, ""
        self._printed = 0, monotonic()
        layout = "{percentage:3.0f}% |{bar:24}| {n}/{total} jobs, {elapsed}{postfix}"
        self._bar = tqdm(total=total, bar_format=layout, leave=False, disable=None)
        if self._bar.disable:
            print(f"Running {total} jobs", file=sys.stderr, flush=True)

    def show(self) -> None:
        tenth = 10 * self.done // self.total
        if not self._bar.disable:
            self._bar.n = self.done
            self._bar.set_postfix_str(self.stages)
        elif tenth > self._printed[0] and monotonic() - self._printed[1] > _SECONDS_BETWEEN_LINES:
            self._printed = tenth, monotonic()
            print(f"{self.done} of {self.total} jobs done", file=sys.stderr, flush=True)

    def close(self) -> None:
        self._bar.close()


def grouped_warnings(warnings: Iterable[Sequence[str]], rest: str = "") -> list[str]:
    """From pairs of kind and text: the first few of each kind, and how many more there are."""
    kinds: dict[str, dict[str, None]] = {}
    for kind, text in warnings:
        kinds.setdefault(kind, {})[text] = None
    lines = []
    for kind, texts in kinds.items():
        lines.append(f"b3vol: warning: {kind} ({len(texts)})")
        lines += [f"  {shortened(text)}" for text in list(texts)[:_SHOWN_PER_KIND]]
        if len(texts) > _SHOWN_PER_KIND:
            lines.append(f"  and {len(texts) - _SHOWN_PER_KIND} more{rest}")
    return lines


def shortened(line: str) -> str:
    return line if len(line) <= _WIDEST else f"{line[: _WIDEST - 3]}..."
