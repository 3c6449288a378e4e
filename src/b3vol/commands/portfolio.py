"""`b3vol portfolio`."""

from argparse import Namespace

from b3vol.api.portfolios import one_horizon, portfolio_table
from b3vol.commands.reading import open_files, print_table, risk_arguments


def main(options: Namespace) -> int:
    given = risk_arguments(options) | {"horizons": one_horizon(options.horizon)}
    opened = open_files(options)
    return print_table(portfolio_table(opened, options.positions, given), opened)
