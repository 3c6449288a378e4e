"""The index of an ingested batch: each ticker's days, a hash of its data, and what was lost."""

import hashlib
import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from b3vol.data.days import Day
from b3vol.data.ingest import Ingestion


class Index:
    def __init__(self) -> None:
        self._hashes: dict[str, Any] = defaultdict(hashlib.sha256)

    def hashing(self, days: Iterable[Day]) -> Iterator[Day]:
        """Pass the days on, adding each to its ticker's hash."""
        for day in days:
            hashed = self._hashes[day.ticker]
            hashed.update(f"{day.day} {day.open} {day.close} {len(day)}".encode())
            for values in day.columns.values():
                hashed.update(np.ascontiguousarray(values).data)
            yield day

    def plain(self, ingestion: Ingestion, inputs: Sequence[Path]) -> dict[str, Any]:
        """Return the index as JSON values, once all the days have passed."""
        days: dict[str, set[str]] = defaultdict(set)
        fates: dict[str, Counter[str]] = defaultdict(Counter)
        for _, ticker, day, fate, rows in ingestion.counts:
            if ticker:
                fates[ticker][fate] += rows
            if fate == "kept":
                days[ticker].add(day)
        listings = [json.loads(path.read_bytes()) for path in inputs if path.suffix == ".listing"]
        lost = [("failed", "", cause) for cause in (ingestion.unreadable or {}).values()]
        lost += [
            (kind, listing["ticker"], cause)
            for listing in listings
            for kind, cause in listing["missing"].values()
        ]
        return {
            "kind": ingestion.kind if ingestion.readings else None,
            "files": [label for label, _ in ingestion.readings],
            "tickers": {
                ticker: {
                    "digest": self._hashes[ticker].hexdigest(),
                    "days": " ".join(sorted(days[ticker])),
                    "fates": fates[ticker],
                }
                for ticker in sorted(fates)
            },
            "lost": lost,
            "totals": ingestion.totals(),
            "auction_rows": ingestion.auction_rows,
            "notes": ingestion.file_warnings().lines(),
        }
