"""`b3vol init`."""

from argparse import Namespace
from pathlib import Path

from b3vol.errors import InputError
from b3vol.workflow.bundle import workflow_root

_TARGET = Path("config.yaml")


def main(options: Namespace) -> int:
    if _TARGET.exists():
        raise InputError(f"{_TARGET}: already exists, and was left as it is")
    if options.files:
        from b3vol.commands.suggest import suggested_config

        text, advice = suggested_config(options), "Run it with `b3vol run`."
    else:
        text = (workflow_root() / "config.yaml").read_text(encoding="utf-8")
        advice = "Edit it, or run the demo as it is with `b3vol run`."
    try:
        with _TARGET.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise InputError(f"{_TARGET}: cannot be written ({error.strerror})") from None
    print(f"Wrote {_TARGET}. {advice}")
    return 0
