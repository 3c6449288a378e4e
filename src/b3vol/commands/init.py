"""`b3vol init`."""

from argparse import Namespace
from pathlib import Path

from b3vol.commands.bundle import workflow_root
from b3vol.errors import InputError


def main(options: Namespace) -> int:
    target = Path("config.yaml")
    try:
        with target.open("xb") as file:
            file.write((workflow_root() / "config.yaml").read_bytes())
    except FileExistsError:
        raise InputError(f"{target}: already exists, and was left as it is") from None
    except OSError as error:
        raise InputError(f"{target}: cannot be written ({error.strerror})") from None
    print(f"Wrote {target}. Edit it, or run the demo as it is with `b3vol run`.")
    return 0
