"""`b3vol inspect`."""

import os
import textwrap
from argparse import Namespace
from datetime import date

from b3vol.commands.reading import dataset_settings, open_files, print_warnings
from b3vol.commands.suggest import dataset_entry
from b3vol.commands.survey import MOST_TICKERS, Survey, survey
from b3vol.data.hours import to_clock
from b3vol.data.ingest import Ingestion


def main(options: Namespace) -> int:
    opened = open_files(options)
    found, ingestion = survey(opened), opened.ingestion
    rows, reading, totals = found.rows, ingestion.readings[0][1], ingestion.totals()
    ticker_days = {(date.fromisoformat(c[2]), c[1]) for c in ingestion.counts if c[1]}
    days, busiest = {day for day, _ in ticker_days}, found.busiest(1)
    listed = ", ".join(f"{name} ({count:,})" for name, count in rows.most_common(MOST_TICKERS))
    if found.sampled:
        del totals["other_ticker"]
    read = f"{totals.total():,} read, {totals['kept']:,} kept"
    sample = f"{rows.total():,} in all; in a sample, the {MOST_TICKERS} busiest tickers, "
    dropped = ", ".join(f"{count:,} {fate}" for fate, count in totals.items() if fate != "kept")
    lines = {
        "file": opened.name,
        "layout": f"{reading.layout} ({reading.kind})",
        **reading.details(),
        "tickers": f"{len(rows):,}: {listed}{', ...' if len(rows) > MOST_TICKERS else ''}",
        "days": f"{len(days):,}, from {min(days)} to {max(days)}",
        "hours": "" if reading.kind == "daily" else _hours(ingestion, ticker_days, found),
        "rows": sample * found.sampled + read,
        "dropped": dropped or "none",
        "studies": ", ".join(dict(found.studies(busiest))) if busiest else "",
    }
    wrapper = textwrap.TextWrapper(100, "", " " * 9, break_long_words=False, break_on_hyphens=False)
    print(*(wrapper.fill(f"{name:<9}{text}") for name, text in lines.items() if text), sep="\n")
    places, ticker = list(map(os.fspath, options.files)), (busiest or list(rows))[0]
    entry = {"files": places[0] if len(places) == 1 else places, "tickers": [ticker]}
    print("\n# For config.yaml:\ndatasets:")
    print(dataset_entry(ticker, entry | dataset_settings(options)), end="")
    print_warnings(ingestion.remarks())
    return 0


def _hours(ingestion: Ingestion, ticker_days: set[tuple[date, str]], found: Survey) -> str:
    schedule = ingestion.options.schedule
    sessions = sorted({(schedule.session(*key), schedule.is_assumed(*key)) for key in ticker_days})
    text = ", ".join(
        f"{to_clock(opens)}-{to_clock(closes)}{' (assumed)' * assumed}"
        for (opens, closes), assumed in sessions
    )
    if not (kept := [day for days in found.days.values() for day in days]):
        return text
    first, last = min(day[1] for day in kept), max(day[2] for day in kept)
    return f"{text}; rows kept from {to_clock(first)} to {to_clock(last)}"
