"""The `b3vol` command."""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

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
    """The installed command. Its process is short, so it spends no time on tidying memory."""
    gc.set_threshold(200_000)
    code = main()
    with suppress(BrokenPipeError):
        sys.stdout.flush()
    sys.stderr.flush()
    os._exit(code)


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib import metadata

        print(f"b3vol {metadata.version('b3vol')}")
        parser.exit()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="b3vol", description="Volatility studies on B3 data.")
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("init", help="write a starting config.yaml in this folder")
    commands.add_parser(
        "run",
        help="run the workflow here; further arguments go to Snakemake, and --raw shows its output",
    )
    for name, purpose in (
        ("inspect", "explain a data file: layout, tickers, days, and rows kept and dropped"),
        ("measure", "print each day's five realized variances as CSV"),
    ):
        command = commands.add_parser(name, help=purpose, description=purpose)
        command.add_argument("file", type=Path)
        command.add_argument("--ticker", help="read only this ticker, or name the file's only one")
        command.add_argument("--open", metavar="HH:MM", help="replace B3's opening time")
        command.add_argument("--close", metavar="HH:MM", help="replace B3's closing time")
        command.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="if ambiguous")
        command.add_argument("--date-order", choices=["dmy", "mdy"], help="if ambiguous")
        command.add_argument("--kind", choices=["trades", "bars", "daily"], help="if ambiguous")
        command.add_argument("--stamp", choices=["start", "end"], help="of a bar, if ambiguous")
        command.add_argument("--timezone", metavar="ZONE", help="the market's (default: São Paulo)")
        command.add_argument("--file-timezone", metavar="ZONE", help="of times that name no zone")
        command.add_argument(
            "--column",
            action="append",
            default=[],
            metavar="ROLE=HEADER",
            help="name an unrecognised column, as in price=Px, or give its position, as in price=2",
        )
    return parser
