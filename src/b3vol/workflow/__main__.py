"""The process that `b3vol run` becomes: Snakemake, with b3vol's executor and logger plugins."""

import gc
import os
import sys

from snakemake_executor_plugin_b3vol.fork_server import start_fork_server

# Importing makes many objects and no garbage, so collecting less often starts the run sooner.
gc.set_threshold(200_000)
# The jobs' libraries load on another core while this process imports Snakemake.
can_fork = os.environ.get("B3VOL_PRELOAD") != "0" and start_fork_server()

from b3vol.workflow.snakemake_internals import run_snakemake  # noqa: E402

arguments = [word for word in sys.argv[1:] if word != "--raw"]
sys.exit(run_snakemake(arguments, raw="--raw" in sys.argv, can_fork=can_fork))
