"""What the commands that read files share."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from b3vol.api.sources import Opened, open_source
from b3vol.errors import InputError
from b3vol.report.spreadsheets import as_text

if TYPE_CHECKING:
    import pandas as pd


def dataset_settings(options: Namespace) -> dict[str, Any]:
    """The dataset settings that the flags stand for."""
    if bool(options.open) != bool(options.close):
        raise InputError("--open and --close go together")
    keys: tuple[str, ...] = (
        "decimal",
        "date_order",
        "timezone",
        "file_timezone",
        "kind",
        "stamp",
        "bar_minutes",
    )
    keys += ("actions", "dividends", "calendar")
    given = {"tickers": options.ticker, **{key: getattr(options, key) for key in keys}}
    given["hours"] = options.open and {"open": options.open, "close": options.close}
    given["columns"] = dict(pair.partition("=")[::2] for pair in options.column)
    return {key: value for key, value in given.items() if value}


def open_files(options: Namespace) -> Opened:
    # Hours given by hand hold on every day, Ash Wednesday too.
    calendar = {"calendar": "weekdays"} if options.open else {}
    return open_source(options.files, calendar | dataset_settings(options))


def print_table(table: "pd.DataFrame", remarks: Sequence[str]) -> int:
    guarded = {
        name: table[name].map(as_text, na_action="ignore")
        for name in table.select_dtypes(["str", "category"])
    }
    table.assign(**guarded).to_csv(sys.stdout, index=False, lineterminator="\n")
    print_warnings(remarks)
    return 0


def print_warnings(remarks: Sequence[str]) -> None:
    sys.stdout.flush()
    for remark in remarks:
        print(f"b3vol: warning: {remark}", file=sys.stderr)
