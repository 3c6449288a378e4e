"""`b3vol measure`."""

from argparse import Namespace

from b3vol.api.measuring import measure_table
from b3vol.commands.reading import open_files, print_table


def main(options: Namespace) -> int:
    return print_table(*measure_table(open_files(options), options.minutes, options.measures))
