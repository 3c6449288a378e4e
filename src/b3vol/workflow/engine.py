"""Snakemake as `b3vol run` starts it: the jobs' libraries load on another core meanwhile."""

import gc
import sys

from b3vol.workflow.preloader import preloader


def main() -> None:
    # Importing makes many objects and no garbage.
    gc.set_threshold(200_000)
    preloader()
    from snakemake import cli

    sys.argv[0] = "b3vol run"
    try:
        cli.main()
    finally:
        # So that Python's exit does not go through them all.
        gc.freeze()


if __name__ == "__main__":
    main()
