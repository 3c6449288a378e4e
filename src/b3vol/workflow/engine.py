"""Snakemake as `b3vol run` starts it: the jobs' libraries load on another core meanwhile."""

import gc

from b3vol.workflow.preloader import preloader


def main() -> None:
    # Importing makes many objects and no garbage.
    gc.set_threshold(200_000)
    preloader()
    from snakemake import cli

    try:
        cli.main()
    finally:
        gc.freeze()


if __name__ == "__main__":
    main()
