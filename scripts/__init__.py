"""One adapter per rule: read the inputs, call the library, write the outputs.

The library is loaded from beside this folder, as that is the copy that the workflow hashed. Putting
its parent on the path instead would bring every installed package into a conda job.
"""

import gc
import os
import sys
from importlib.util import module_from_spec, spec_from_file_location

# Snakemake sets the BLAS and OpenMP counts from each rule's threads, but not this one.
os.environ["NUMBA_NUM_THREADS"] = "1"
# Importing the libraries makes many objects and no garbage.
gc.set_threshold(200_000)

if "b3vol" not in sys.modules:
    # Not pathlib, whose import would take a third of a forked job's start.
    _root = os.path.dirname(__path__[0])  # noqa: PTH120
    _package = f"{_root}/.." if _root.endswith("/_bundle") else f"{_root}/src/b3vol"
    _spec = spec_from_file_location("b3vol", os.path.normpath(f"{_package}/__init__.py"))
    assert _spec and _spec.loader
    sys.modules["b3vol"] = module_from_spec(_spec)
    _spec.loader.exec_module(sys.modules["b3vol"])

from b3vol.workflow.handover import hand_over  # noqa: E402

hand_over()
