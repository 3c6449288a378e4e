"""Splitting a dataset into jobs, from names alone: planning opens no data file."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import chain
from pathlib import Path

from b3vol.data.futures import contract_of
from b3vol.data.tickers import slug
from b3vol.errors import InputError

WHOLE = "all"
_TICKERS_PER_JOB = 10
_EXCHANGE_NAME = re.compile(r"NEG_|.*_NEGOCIOS|TradeIntraday_", re.IGNORECASE)
_DATE = re.compile(
    r"(?<!\d)(?:(?P<y>(?:19|20)\d\d)(?P<gap>[-_]?)(?P<m>0[1-9]|1[0-2])(?:(?P=gap)[0-3]\d)?"
    r"|[0-3]\d-(?P<m2>0[1-9]|1[0-2])-(?P<y2>(?:19|20)\d\d))(?!\d)"
)


def batch_files(files: Sequence[str], size: str | None, key: str) -> dict[str, list[str]]:
    """Group files by the month or year in their names. `key` names the setting in an error."""
    months = {file: _month_in(Path(file).name) for file in files}
    if size is None:
        usual = all(months[file] and _EXCHANGE_NAME.match(Path(file).name) for file in files)
        size = "month" if usual else WHOLE
    batches: dict[str, list[str]] = {}
    for file, month in months.items():
        if size != WHOLE and not month:
            raise InputError(
                f"{key}: {size} needs one date in each file's name, and {file} has not"
            )
        batches.setdefault(_batch_of(month, size), []).append(file)
    return dict(sorted(batches.items()))


def batch_period(start: date, end: date, size: str) -> list[str]:
    days = (start + timedelta(offset) for offset in range((end - start).days + 1))
    return sorted({_batch_of(day.isoformat(), size) for day in days if day.weekday() < 5})


def batch_span(batch: str) -> tuple[date, date]:
    if batch == WHOLE:
        return date.min, date.max
    year, _, month = batch.partition("-")
    first = date(int(year), int(month or 1), 1)
    following = (first + timedelta(31 if month else 366)).replace(day=1)
    return first, following - timedelta(1)


def ticker_groups(tickers: Sequence[str], size: int | None = None) -> dict[str, list[str]]:
    """The tickers of each job, by the job's name: one each, or ten if the list is long."""
    size = size or (1 if len(tickers) <= _TICKERS_PER_JOB else _TICKERS_PER_JOB)
    suffix = "-on" if size > 1 else ""
    # A future's contracts are joined into one series, and so must share a job.
    families: dict[str, list[str]] = {}
    for ticker in tickers:
        families.setdefault((contract_of(ticker) or [ticker])[0], []).append(ticker)
    units = list(families.values())
    groups = [list(chain(*units[i : i + size])) for i in range(0, len(units), size)]
    return {slug(group[0]) + suffix: group for group in groups} or {WHOLE: []}


def _month_in(name: str) -> str:
    months = {f"{m['y'] or m['y2']}-{m['m'] or m['m2']}" for m in _DATE.finditer(name)}
    return months.pop() if len(months) == 1 else ""


def _batch_of(iso: str, size: str) -> str:
    return {"month": iso[:7], "year": iso[:4], WHOLE: WHOLE}[size]
