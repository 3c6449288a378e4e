"""A job's own record of what it was asked, what it read and what it wrote.

Receipts lie inside the results and hold no dates, so they survive a copy, and the same work gives
the same receipt.
"""

from dataclasses import asdict, dataclass, field
from pathlib import Path

from b3vol.workflow.checksums import Checksums, read_json, write_json

FORMAT_VERSION = 1
# No study can have this name, as names start with a letter or a digit.
OWN_FOLDER = ".b3vol"


def receipt_path(root: str, step: str) -> str:
    return f"{root}/{OWN_FOLDER}/receipts/{step}.json"


@dataclass
class Receipt:
    """Until its job has finished, `task` is empty and the outputs have no checksums."""

    task: str = ""
    inputs: dict[str, str | None] = field(default_factory=dict)
    outputs: dict[str, str | None] = field(default_factory=dict)
    only: list[str] = field(default_factory=list)
    warnings: list[list[str]] = field(default_factory=list)
    # A run's token and the message, for a failure that trying again in that run cannot mend.
    refusal: list[str] = field(default_factory=list)
    format: int = FORMAT_VERSION

    @classmethod
    def read(cls, path: Path | str) -> "Receipt":
        fields = read_json(path)
        if fields.keys() != cls.__annotations__.keys() or fields["format"] != FORMAT_VERSION:
            return cls()
        return cls(**fields)

    def write(self, path: Path | str) -> None:
        write_json(path, asdict(self))

    def input_differs(self, name: str, checksums: Checksums) -> bool:
        return checksums.of(name, self.only) != self.inputs.get(name, "")

    def altered_outputs(self, checksums: Checksums) -> list[str]:
        return [name for name, was in self.outputs.items() if not was or checksums.of(name) != was]
