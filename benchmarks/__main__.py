"""`python -m benchmarks [part ...]` prints each ratio beside its target, as Markdown."""

import os
import sys
from importlib import import_module

PARTS = (
    "waiting",
    "tenfold",
    "start_up",
    "kernels",
    "ingestion",
    "delimited",
    "stochastic_volatility",
    "rolling_garch",
    "covariances",
    "many_tickers",
    "full_size",
    "growth",
    "planning",
)


def main(parts: list[str]) -> None:
    if unknown := set(parts) - set(PARTS):
        sys.exit(f"unknown part {unknown.pop()}: choose from {', '.join(PARTS)}")
    # One thread on both sides, as in a job. It must be set before NumPy loads.
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
    print(
        "| Work | Ours | Against | Theirs | Ratio | Target | Met |\n|---|--:|---|--:|--:|--:|---|"
    )
    for part in parts or PARTS:
        for comparison in import_module(f"benchmarks.{part}").comparisons():
            print(comparison.row(), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
