"""The registered samples, as DataFrames."""

from functools import cache
from pathlib import Path

import pandas as pd

import b3vol
from b3vol.data.acquisition.register import source_files
from b3vol.data.acquisition.retrieve import retrieve

Table = tuple[str, list[list[str]]]
_STORE = Path(__file__).parents[2] / "resources/public"
# The days on which all of a sample's files are sound, as in config/b3.yaml.
_DAYS = {
    "five_stocks_2008": ("2008-03-10", "2015-03-21"),
    "five_stocks": ("2018-06-21", "2021-01-09"),
}


def files(source: str) -> list[Path]:
    paths = []
    for entry in source_files(source):
        retrieve(entry, path := _STORE / entry.file)
        paths.append(path)
    return paths


@cache
def daily(source: str = "fifteen_stocks") -> pd.DataFrame:
    """The files' own columns: prices adjusted for splits, and the `raw_` ones."""
    return pd.concat(map(pd.read_csv, files(source)), ignore_index=True)


def adjusted(*prices: str, source: str = "fifteen_stocks") -> pd.DataFrame:
    return daily(source)[["ticker", "date", *prices]]


@cache
def bars(source: str) -> pd.DataFrame:
    """Each day's realized variance and returns, which the calls on risk take like the bars."""
    table = b3vol.measure(files(source), measures=["rcov", "return", "overnight", "close_to_close"])
    first, last = _DAYS.get(source, ("1990", "2100"))
    return table[table.day.between(first, last, inclusive="left")]
