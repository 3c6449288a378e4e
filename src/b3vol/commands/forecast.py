"""`b3vol forecast`."""

from argparse import Namespace

from b3vol.api.forecasts import forecast_table
from b3vol.commands.reading import open_files, print_table, risk_arguments


def main(options: Namespace) -> int:
    opened = open_files(options)
    return print_table(forecast_table(opened, risk_arguments(options)), opened)
