"""`run.py LOG` runs the task that is given, as JSON, on standard input. Every job starts here.

Each other file in this folder is one rule's script. Its `main(job)` reads the inputs, calls the
library and writes the outputs.
"""

import gc
import json
import os
import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path


def load_b3vol() -> None:
    """Load the copy of b3vol that these scripts came with, which the workflow itself is running.

    Putting its parent on the path instead would bring every installed package into a conda job.
    """
    root = Path(__file__).parents[1]
    package = root.parent if root.name == "_bundle" else root / "src" / "b3vol"
    spec = spec_from_file_location("b3vol", package / "__init__.py")
    assert spec and spec.loader
    sys.modules["b3vol"] = module_from_spec(spec)
    spec.loader.exec_module(sys.modules["b3vol"])


if __name__ == "__main__":
    # Snakemake limits the threads of BLAS and OpenMP, but not those of numba.
    os.environ["NUMBA_NUM_THREADS"] = "1"
    # Importing the libraries makes many objects and no garbage.
    gc.set_threshold(200_000)
    load_b3vol()
    from b3vol.workflow.job import run_task
    from b3vol.workflow.tasks import Task

    # Every file is closed by then, and taking the libraries apart would only cost time.
    os._exit(run_task(Task(**{**json.load(sys.stdin), "log": sys.argv[1]})))
