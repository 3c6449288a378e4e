"""Warnings about days or tickers, with those that differ only in figures summed up."""

import re
from collections.abc import Mapping


class Remarks:
    def __init__(self) -> None:
        self._kinds: dict[str, list[str]] = {}

    def add(self, where: str, text: str, alone: bool = False) -> None:
        """What stands `alone` is too weighty to be summed up."""
        kind = where + text if alone else re.sub(r"-?\d[\d.e+-]*", "#", text)
        self._kinds.setdefault(kind, []).append(f"{where}: {text}")

    def add_missing(self, where: str, reasons: Mapping[str, str]) -> None:
        for reason in filter(None, dict.fromkeys(reasons.values())):
            names = [name for name, its in reasons.items() if its == reason]
            self.add(where, f"no {', '.join(names)}: {reason}")

    def lines(self) -> list[str]:
        return [first + _and_others(first, len(others)) for first, *others in self._kinds.values()]


def _and_others(first: str, count: int) -> str:
    dated = re.search(r"\d{4}-\d\d-\d\d: ", first)
    others = f"on {count:,} more days" if dated else f"for {count:,} more tickers"
    return f" (and the like {others})" * bool(count)
