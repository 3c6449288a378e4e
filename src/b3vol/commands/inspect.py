"""`b3vol inspect`."""

from argparse import Namespace
from collections import Counter

from b3vol.commands.reading import open_file, require_rows
from b3vol.data.hours import to_clock

_MOST_TICKERS = 5


def main(options: Namespace) -> int:
    ingestion = open_file(options)
    rows: Counter[str] = Counter()
    days, sessions, first, last = set(), set(), [], []
    for day in ingestion.days():
        rows[day.ticker] += len(day)
        days.add(day.day)
        sessions.add(f"{to_clock(day.open)}-{to_clock(day.close)}")
        first.append(day["seconds"][0])
        last.append(day["seconds"][-1])
    require_rows(options, ingestion)
    reading, totals = ingestion.readings[0][1], ingestion.totals()
    busiest = ", ".join(f"{name} ({count:,})" for name, count in rows.most_common(_MOST_TICKERS))
    dropped = ", ".join(f"{count:,} {fate}" for fate, count in totals.items() if fate != "kept")
    traded = f"{to_clock(min(first))} to {to_clock(max(last))}"
    lines = {
        "file": options.file,
        "layout": f"{reading.layout} ({reading.kind})",
        **reading.details,
        "tickers": f"{len(rows)}: {busiest}{', ...' if len(rows) > _MOST_TICKERS else ''}",
        "days": f"{len(days)}, from {min(days)} to {max(days)}",
        "hours": f"{', '.join(sorted(sessions))}; rows from {traded}",
        "rows": f"{totals.total():,} read, {totals['kept']:,} kept",
        "dropped": dropped or "none",
    }
    for name, value in lines.items():
        print(f"{name:<13}{value}")
    return 0
