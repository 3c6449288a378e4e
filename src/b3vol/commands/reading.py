"""Opening the file that `inspect` or `measure` was given."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from b3vol.data.ingest import Ingestion
from b3vol.errors import InputError
from b3vol.settings.base import complaints
from b3vol.settings.dataset import Reader
from b3vol.stages.ingest import start_ingestion


def reader_settings(options: Namespace) -> dict[str, Any]:
    """The dataset settings that the flags stand for."""
    if bool(options.open) != bool(options.close):
        raise InputError("--open and --close go together")
    given = {
        key: getattr(options, key)
        for key in ("decimal", "date_order", "timezone", "file_timezone", "kind", "stamp")
    }
    given["hours"] = options.open and {"open": options.open, "close": options.close}
    given["columns"] = dict(pair.partition("=")[::2] for pair in options.column)
    return {key: value for key, value in given.items() if value}


def open_file(options: Namespace) -> Ingestion:
    try:
        reader = Reader.model_validate(reader_settings(options))
    except ValidationError as error:
        raise InputError("; ".join(complaints(error))) from None
    if options.file.is_dir():
        raise InputError(f"{options.file}: is a folder; name one file")
    tickers = [options.ticker.strip().upper()] if options.ticker else []
    ingestion = start_ingestion([options.file], reader.plain(), tickers)
    if options.open:
        schedule = replace(ingestion.options.schedule, calendar=None)
        ingestion.options = replace(ingestion.options, schedule=schedule)
    return ingestion


def require_rows(options: Namespace, ingestion: Ingestion) -> None:
    totals = ingestion.totals()
    if totals.keys() <= {"other_ticker", "old_spelling", "totals_row"} and options.ticker:
        notes = "".join(f". {note}" for note in ingestion.notes())
        raise InputError(f"{options.file}: ticker {options.ticker} is not in the file{notes}")
    if not (totals["kept"] or totals["before_open"] or totals["after_close"]):
        raise InputError(f"{options.file}: every row was dropped: {dict(totals)}")
