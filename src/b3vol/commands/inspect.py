"""`b3vol inspect`."""

import json
import re
import sys
import textwrap
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from b3vol.commands.reading import open_file, reader_settings, require_rows
from b3vol.data.archives import members
from b3vol.data.hours import to_clock
from b3vol.data.ingest import Ingestion
from b3vol.data.layouts import recognise

_MOST_TICKERS = 5
_MOST_DAILY_ROWS = 20_000
_PAPERS = {
    "trades": "araujo2017, araujo2015, carvalho2003, alves2018, fukui2000",
    "bars": "carvalho2003, alves2018, fukui2000",
    "daily": "fukui2000",
}


def main(options: Namespace) -> int:
    ingestion = open_file(options)
    rows = _daily_tickers(ingestion) if not options.ticker else Counter()
    sampled = len(rows) > _MOST_TICKERS and rows.total() > _MOST_DAILY_ROWS
    if sampled:
        # A whole market's daily prices are millions of ticker-days; the busiest few stand for them.
        busiest = [name for name, _ in rows.most_common(_MOST_TICKERS)]
        ingestion.options = replace(ingestion.options, tickers=busiest)
    spans = [(day["seconds"][0], day["seconds"][-1]) for day in ingestion.days()]
    require_rows(options, ingestion)
    counted, ticker_days = Counter[str](), set()
    for _, ticker, day, _, count in ingestion.counts:
        if ticker:
            counted[ticker] += count
            ticker_days.add((date.fromisoformat(day), ticker))
    days = {day for day, _ in ticker_days}

    rows, reading, totals = rows or counted, ingestion.readings[0][1], ingestion.totals()
    listed = ", ".join(f"{name} ({count:,})" for name, count in rows.most_common(_MOST_TICKERS))
    read = f"{totals.total():,} read, {totals['kept']:,} kept"
    if sampled:
        del totals["other_ticker"]
        read = f"{rows.total():,} in all; in a sample, the {_MOST_TICKERS} busiest tickers, "
        read += f"{totals.total():,} read and {totals['kept']:,} kept"
    dropped = ", ".join(f"{count:,} {fate}" for fate, count in totals.items() if fate != "kept")
    lines = {
        "file": str(options.file),
        "layout": f"{reading.layout} ({reading.kind})",
        **reading.details(),
        "tickers": f"{len(rows):,}: {listed}{', ...' if len(rows) > _MOST_TICKERS else ''}",
        "days": f"{len(days):,}, from {min(days)} to {max(days)}",
        "hours": "" if reading.kind == "daily" else _hours(ingestion, ticker_days, spans),
        "rows": read,
        "dropped": dropped or "none",
        "papers": _PAPERS[reading.kind],
    }
    wrapper = textwrap.TextWrapper(100, "", " " * 9, break_long_words=False, break_on_hyphens=False)
    print(*(wrapper.fill(f"{name:<9}{text}") for name, text in lines.items() if text), sep="\n")
    for remark in ingestion.remarks():
        print(f"b3vol: warning: {remark}", file=sys.stderr)
    print("\n# For config.yaml:", *_config_entry(options, counted.most_common(1)[0][0]), sep="\n")
    if totals["before_open"] + totals["after_close"] > totals["kept"]:
        print('    # Most rows lie outside. Try hours: {open: "09:00", close: "18:00"}')
    return 0


def _hours(
    ingestion: Ingestion, days: set[tuple[date, str]], spans: list[tuple[float, float]]
) -> str:
    schedule = ingestion.options.schedule
    sessions = sorted({(schedule.session(*key), schedule.is_assumed(*key)) for key in days})
    text = ", ".join(
        f"{to_clock(opens)}-{to_clock(closes)}{' (assumed)' * assumed}"
        for (opens, closes), assumed in sessions
    )
    if not spans:
        return text
    first, last = min(span[0] for span in spans), max(span[1] for span in spans)
    return f"{text}; rows kept from {to_clock(first)} to {to_clock(last)}"


def _daily_tickers(ingestion: Ingestion) -> Counter[str]:
    rows: Counter[str] = Counter()
    for member in members(ingestion.files[0]):
        reading = recognise(member, ingestion.files[0].name, ingestion.options)
        if reading.kind != "daily":
            break
        for ticker, records in reading.rows:
            rows[ticker] += len(records)
    return rows


def _config_entry(options: Namespace, ticker: str) -> Iterator[str]:
    settings = {"files": str(options.file), "tickers": [ticker], **reader_settings(options)}
    name = re.sub(r"\W+", "_", ticker.lower()).strip("_")[:40]
    yield f"datasets:\n  {name or 'mine'}:"
    yield from (
        f"    {key}: {json.dumps(value, ensure_ascii=False)}" for key, value in settings.items()
    )
