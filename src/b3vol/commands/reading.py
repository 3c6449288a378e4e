"""What the commands that read files share."""

import sys
from argparse import Namespace
from typing import TYPE_CHECKING, Any

from b3vol.api.sources import Opened, open_source
from b3vol.common.warning_log import WarningLog
from b3vol.errors import InputError
from b3vol.report.spreadsheets import as_text
from b3vol.settings.dataset import Source
from b3vol.settings.forecasting import ForecastCall

if TYPE_CHECKING:
    import pandas as pd


def dataset_settings(options: Namespace) -> dict[str, Any]:
    """Return the dataset settings that the flags stand for."""
    if bool(options.open) != bool(options.close):
        raise InputError("--open and --close go together")
    given = {"tickers": options.ticker}
    given |= {key: value for key, value in vars(options).items() if key in Source.model_fields}
    given["hours"] = options.open and {"open": options.open, "close": options.close}
    given["columns"] = dict(pair.partition("=")[::2] for pair in options.column)
    return {key: value for key, value in given.items() if value}


def risk_arguments(options: Namespace) -> dict[str, Any]:
    """Return the arguments of the calls on risk that the flags give."""
    given = {key: getattr(options, key, None) for key in ForecastCall.model_fields}
    given["horizons"] = given["horizons"] and given["horizons"].replace(",", " ").split()
    return {key: value for key, value in given.items() if value is not None}


def open_files(options: Namespace) -> Opened:
    # Hours given by hand hold on every day, Ash Wednesday too.
    calendar = {"calendar": "weekdays"} if options.open else {}
    return open_source(options.files, calendar | dataset_settings(options))


def print_table(table: "pd.DataFrame", opened: Opened) -> int:
    """Print the table as CSV, with no text that a spreadsheet would run, then gist and warnings."""
    guarded = {
        name: table[name].astype("category").map(as_text, na_action="ignore")
        for name in table.select_dtypes(["str", "category"])
    }
    table.assign(**guarded).to_csv(sys.stdout, index=False, lineterminator="\n")
    print_gist(opened)
    print_warnings(opened.warnings)
    return 0


def print_gist(opened: Opened) -> None:
    sys.stdout.flush()
    print(f"b3vol: {opened.gist()}", file=sys.stderr)


def print_warnings(warnings: WarningLog) -> None:
    sys.stdout.flush()
    for line in warnings.lines():
        print(f"b3vol: warning: {line}", file=sys.stderr)
