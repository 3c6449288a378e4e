"""The `b3vol` command."""

import argparse
import codecs
import gc
import io
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any, NoReturn

import b3vol
from b3vol.common.progress import DISPLAY
from b3vol.errors import InputError


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    # Everything after `run` is Snakemake's, --help included.
    own = arguments[:1] if arguments[:1] == ["run"] else arguments
    options = _parser().parse_args(own)
    options.rest = arguments[len(own) :]
    try:
        return import_module(f"b3vol.commands.{options.command}").main(options)
    except InputError as error:
        print(f"b3vol: error: {error}", file=sys.stderr)
        return 1
    except BrokenPipeError:
        return 0
    except KeyboardInterrupt:
        return 130


def script() -> NoReturn:
    """Run the installed `b3vol` command, which has its process to itself."""
    # Importing the libraries makes many objects and no garbage, so collecting often is wasted.
    gc.set_threshold(200_000)
    # openpyxl's warnings about a workbook's styles say nothing about the data.
    warnings.filterwarnings("ignore", module="openpyxl")
    # A ticker may have accents that the terminal's encoding lacks.
    if (
        isinstance(sys.stdout, io.TextIOWrapper)
        and codecs.lookup(sys.stdout.encoding).name == "ascii"
    ):
        sys.stdout.reconfigure(encoding="utf-8")
    DISPLAY.set("bar" if sys.stderr.isatty() else "none")
    code = main()
    with suppress(BrokenPipeError):
        sys.stdout.flush()
    sys.stderr.flush()
    # All output is written, and a normal exit would spend time on taking the libraries apart.
    os._exit(code)


class _Version(argparse.Action):
    """Looks the version up only when it is asked for, unlike argparse's own action."""

    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        print(f"b3vol {b3vol.__version__}")
        parser.exit()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="b3vol", description="Volatility studies on B3 data.")
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser(
        "run",
        help="run the workflow here; further arguments go to Snakemake, and --raw shows its output",
    )
    parsers = {}
    for name, purpose in (
        ("init", "write a config.yaml for your files, or else the demo's"),
        ("inspect", "explain data files: what is used, what is left, and why it is read so"),
        ("measure", "print each day's realized measures as CSV"),
        ("forecast", "print each ticker's coming volatility and value at risk as CSV"),
        ("backtest", "print each past day's value at risk, with the loss that followed, as CSV"),
        ("portfolio", "print a book's value at risk, with each holding's part in it, as CSV"),
        ("covariance", "print each day's covariances and correlations as CSV"),
    ):
        parsers[name] = commands.add_parser(name, help=purpose, description=purpose)
        parsers[name].add_argument("files", nargs="*" if name == "init" else "+", metavar="FILE")
        _add_reading_flags(parsers[name].add_argument_group("reading").add_argument)
    for name in ("measure", "forecast", "backtest", "portfolio", "covariance"):
        add = parsers[name].add_argument
        add("--minutes", type=float, default=5, help="length of the returns (default: 5)")
    add = parsers["measure"].add_argument
    add("--measures", metavar="NAMES", help="such as rcov,bipower,kernel; or all")
    add = parsers["portfolio"].add_argument
    add("--positions", required=True, metavar="CSV", help="with the columns ticker and position")
    add("--horizon", type=int, default=1, metavar="DAYS", help="trading days ahead (default: 1)")
    for name in ("forecast", "backtest"):
        add = parsers[name].add_argument
        add("--horizons", metavar="DAYS", help="trading days ahead (default: 1,5,22)")
        add("--side", choices=["long", "short"], help="of the position (default: long)")
    for name in ("forecast", "backtest", "portfolio"):
        _add_risk_flags(parsers[name].add_argument)
    add = parsers["backtest"].add_argument
    add("--refit-days", type=int, metavar="DAYS", help="between a named model's fits (default: 1)")
    add = parsers["covariance"].add_argument
    add("--estimator", default="rcov", help="such as bipower, kernel or rrtscov (default: rcov)")
    add("--semidefinite", action="store_true", help="give the nearest semidefinite matrix")
    add("--parameter", action="append", default=[], metavar="NAME=VALUE", help="such as slow=30")
    return parser


def _add_risk_flags(add: Callable[..., Any]) -> None:
    add("--model", help="such as tarch, log_har or ewma (default: blend)")
    add("--level", type=float, help="of the value at risk (default: 0.99)")
    add("--tails", choices=["student", "historical"], help="(default: student)")
    add("--window", type=int, metavar="DAYS", help="how many of the last days to fit")
    add("--origin", metavar="DATE", help="the last day to use (default: the files' last)")


def _add_reading_flags(add: Callable[..., Any]) -> None:
    add("--ticker", action="append", help="read only this ticker, or name the file's only one")
    add("--open", metavar="HH:MM", help="replace B3's opening time")
    add("--close", metavar="HH:MM", help="replace B3's closing time")
    add("--decimal", choices=[".", ","], metavar="MARK", help="if ambiguous")
    add("--date-order", choices=["dmy", "mdy"], help="if ambiguous")
    add("--kind", choices=["trades", "bars", "daily", "returns", "variances"], help="if ambiguous")
    add("--unit", action="append", help="of returns or variances, such as log or simple_percent")
    add("--adjusted-for", choices=["nothing", "splits", "everything"], help="the prices, if known")
    add("--stamp", choices=["start", "end"], help="of a bar, if ambiguous")
    add("--bar-minutes", type=float, help="length of the file's bars, if ambiguous")
    add("--timezone", metavar="ZONE", help="the market's (default: São Paulo)")
    add("--file-timezone", metavar="ZONE", help="of times that name no zone")
    add("--actions", metavar="FILE", help="a table of splits and dividends")
    add("--dividends", choices=["as_paid", "split_adjusted"], help="how that table states them")
    add("--calendar", metavar="CODE", help="another market's holidays, such as XNYS or 24/7")
    add(
        "--column",
        action="append",
        default=[],
        metavar="ROLE=HEADER",
        help="name an unrecognised column, as in price=Px, or give its position, as in price=2",
    )
