"""`b3vol inspect`."""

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
    rows, totals = found.rows, ingestion.totals()
    _, reading = ingestion.readings[0]
    ticker_days = {(date.fromisoformat(c.day), c.ticker) for c in ingestion.counts if c.ticker}
    days = {day for day, _ in ticker_days}
    busiest = found.busiest(1)
    listed = ", ".join(f"{name} ({count:,})" for name, count in rows.most_common(MOST_TICKERS))
    sample = ""
    if found.sampled:
        del totals["other_ticker"]
        sample = f"{rows.total():,} in all; in a sample, the {MOST_TICKERS} busiest tickers, "
    dropped = ", ".join(f"{count:,} {fate}" for fate, count in totals.items() if fate != "kept")
    lines = {
        "file": opened.name,
        "layout": f"{reading.layout} ({reading.kind})",
        **reading.details(),
        "tickers": f"{len(rows):,}: {listed}{', ...' if len(rows) > MOST_TICKERS else ''}",
        "days": f"{len(days):,}, from {min(days)} to {max(days)}",
        "hours": "" if reading.kind == "daily" else _hours(ingestion, ticker_days, found),
        "rows": f"{sample}{totals.total():,} read, {totals['kept']:,} kept",
        "dropped": dropped or "none",
        "studies": ", ".join(dict(found.studies(busiest))) if busiest else "",
    }
    wrapper = textwrap.TextWrapper(100, "", " " * 9, break_long_words=False, break_on_hyphens=False)
    print(*(wrapper.fill(f"{name:<9}{text}") for name, text in lines.items() if text), sep="\n")
    ticker = busiest[0] if busiest else next(iter(rows))
    entry = {"files": options.files, "tickers": [ticker]}
    print("\n# For config.yaml:\ndatasets:")
    print(dataset_entry(ticker, entry | dataset_settings(options)), end="")
    print_warnings(ingestion.warnings())
    return 0


def _hours(ingestion: Ingestion, ticker_days: set[tuple[date, str]], found: Survey) -> str:
    schedule = ingestion.options.schedule
    sessions = sorted({(schedule.session(*key), schedule.is_assumed(*key)) for key in ticker_days})
    text = ", ".join(
        f"{to_clock(opens)}-{to_clock(closes)}{' (assumed)' if assumed else ''}"
        for (opens, closes), assumed in sessions
    )
    kept = [day for days in found.days.values() for day in days]
    if not kept:
        return text
    first, last = min(day.first for day in kept), max(day.last for day in kept)
    return f"{text}; rows kept from {to_clock(first)} to {to_clock(last)}"
