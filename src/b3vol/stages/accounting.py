"""The account of every row read, and the check that each study's tickers and days are there."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from b3vol.errors import InputError

_FILE = ["dataset", "file"]
_KEY = [*_FILE, "ticker", "day", "fate"]


def read_counts(paths: Sequence[Path]) -> pd.DataFrame:
    """From files at `<dataset>/ingested/<batch>/<lot>.counts.parquet`."""
    frames = [pd.read_parquet(p).assign(dataset=p.parents[2].name, lot=p.name) for p in paths]
    counts = pd.concat(frames, ignore_index=True)
    # Each lot counts the other lots' tickers among the rows that it passed over.
    read = counts.groupby([*_FILE, "lot"]).rows.sum().groupby(_FILE).max()
    counts = counts[counts.fate != "other_ticker"].drop(columns="lot").drop_duplicates(_KEY)
    others = read.sub(counts.groupby(_FILE).rows.sum(), fill_value=0).astype(int)
    others = others[others > 0].reset_index().assign(ticker="", day="", fate="other_ticker")
    return pd.concat([counts, others])[[*_KEY, "rows"]].sort_values(_KEY, ignore_index=True)


def check_study(name: str, request: Mapping[str, Any], counts: pd.DataFrame) -> None:
    files = counts.file.unique()
    if not len(files):
        raise InputError(f"studies.{name}: its dataset has no file with data for the days asked")
    where = files[0] if len(files) == 1 else f"the {len(files)} files from {files[0]} on"
    for ticker in request["tickers"] or [None]:
        rows = counts[counts.ticker == ticker] if ticker else counts[counts.ticker != ""]
        what = f"ticker {ticker}" if ticker else "the data"
        if rows.empty:
            raise InputError(f"studies.{name}: {what} is not in {where}")
        days = rows.day[rows.fate == "kept"]
        if days.empty:
            reasons = rows.groupby("fate").rows.sum().to_dict()
            raise InputError(
                f"studies.{name}: every row of {what} in {where} was dropped: {reasons}. "
                "Check the dataset's `hours` and `file_timezone`."
            )
        held = f"{where}, where it runs from {days.min()} to {days.max()}"
        for day in sorted(set(request["days"]) - set(days)):
            raise InputError(f"studies.{name}.days: {what} has no data on {day} in {held}")
        if not days.between(request["start"] or "0", request["end"] or "9").any():
            raise InputError(f"studies.{name}: {what} has no day from `start` to `end` in {held}")
