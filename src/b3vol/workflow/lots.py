"""Which tickers of a batch are ingested together.

A first run reads each raw file once, for all tickers: one lot. A ticker added later makes a second
lot, so the first and all that was computed from it stay as they are. When the files or the
settings change, the lots collapse into one again. Results never depend on the lots.

Marking the ingested file `ancient` would be simpler, but Snakemake then skips the parameter check
of every job below a rerun, and leaves stale results.
"""

import json
from collections.abc import Callable, Sequence
from itertools import count
from pathlib import Path

from b3vol.data.files import replacing


def plan_lots(
    folder: Path, tickers: Sequence[str], fingerprint: Callable[[list[str]], str]
) -> list[list[str]]:
    """The recorded lots that still stand, then one for the other tickers. No ticker means all."""
    lots: list[list[str]] = []
    waiting = list(tickers)
    for number in count(1):
        try:
            record = json.loads((folder / f"{number}.json").read_bytes())
        except (OSError, ValueError):
            break
        lot = record["tickers"]
        if not lot or not set(lot) <= set(waiting) or record["fingerprint"] != fingerprint(lot):
            break
        lots.append(lot)
        waiting = [ticker for ticker in waiting if ticker not in lot]
    return [*lots, sorted(waiting)] if waiting or not lots else lots


def record_lot(data: Path, tickers: Sequence[str], fingerprint: str) -> None:
    """Note the lot beside its data. If it is a new one, the lots after it are void."""
    note = data.with_suffix(".json")
    text = json.dumps({"format": 1, "tickers": tickers, "fingerprint": fingerprint})
    if note.exists() and note.read_text(encoding="utf-8") == text:
        return
    for path in data.parent.glob("[0-9]*"):
        if int(path.name.split(".")[0]) > int(data.stem):
            path.unlink()
    with replacing(note) as scratch:
        scratch.write_text(text, encoding="utf-8")
