"""`b3vol run`: Snakemake on the packaged workflow, under the current folder."""

import os
import sys
from argparse import Namespace

from b3vol.commands.bundle import workflow_root


def main(options: Namespace) -> int:
    snakefile = workflow_root() / "Snakefile"
    command = [
        sys.executable,
        "-P",
        "-m",
        "snakemake",
        "--snakefile",
        str(snakefile),
        *options.rest,
    ]
    os.execv(sys.executable, command)
