"""`b3vol run`: Snakemake on the packaged workflow, under the current folder."""

import os
import sys
from argparse import Namespace
from typing import NoReturn

from b3vol.workflow.bundle import workflow_root


def main(options: Namespace) -> NoReturn:
    """Replace this process with Snakemake's, so that a signal to the command reaches the run."""
    arguments = ["--snakefile", str(workflow_root() / "Snakefile"), *options.rest]
    os.execv(sys.executable, [sys.executable, "-P", "-m", "b3vol.workflow", *arguments])
