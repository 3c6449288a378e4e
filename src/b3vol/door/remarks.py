"""Warnings about days, with those that differ only in their figures summed up in one line."""

import re
from collections.abc import Mapping


class Remarks:
    def __init__(self) -> None:
        self._kinds: dict[str, list[str]] = {}

    def add(self, where: str, text: str) -> None:
        self._kinds.setdefault(re.sub(r"-?\d[\d.e+-]*", "#", text), []).append(f"{where}: {text}")

    def add_missing(self, where: str, reasons: Mapping[str, str]) -> None:
        for reason in filter(None, dict.fromkeys(reasons.values())):
            names = [name for name, its in reasons.items() if its == reason]
            self.add(where, f"no {', '.join(names)}: {reason}")

    def lines(self) -> list[str]:
        return [
            first + f" (and the like on {len(others):,} more days)" * bool(others)
            for first, *others in self._kinds.values()
        ]
