"""One job of the plan, and the command line that describes it to its script."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from b3vol.workflow.checksums import digest
from b3vol.workflow.receipts import receipt_path

Files = Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Share:
    """Some tickers' part of an ingested batch, which the other tickers do not affect."""

    tickers: Sequence[str]
    data: str
    index: str
    # The raw files that can hold these tickers.
    sources: Sequence[str]
    # A hash of the code and the settings that read them.
    basis: str


@dataclass(frozen=True, eq=False)
class Step:
    """`name` is also the path of its log and its receipt, below `root`.

    `settings` hold a hash of the code. `after` only orders the jobs: no result depends on it.
    """

    root: str
    name: str
    settings: Mapping[str, Any]
    inputs: Files
    outputs: Files
    after: Sequence[str] = ()
    # Of the same tickers, from one batch or several. The script finds them as its `clean` files.
    shares: Sequence[Share] = ()
    # Settings that decide whether the job succeeds, and nothing of what it writes.
    options: dict[str, Any] = field(default_factory=dict)
    # Publishing vouches for the other steps, and leaves no receipt of its own.
    publishes: bool = False

    @property
    def log(self) -> str:
        return f"{self.root}/logs/{self.name}.log"

    @property
    def receipt(self) -> str:
        return receipt_path(self.root, self.name)

    @cached_property
    def reads(self) -> list[str]:
        """The files whose content decides the result."""
        files = [] if self.publishes else _flat(self.inputs)
        return [*files, *(share.index for share in self.shares)]

    @cached_property
    def writes(self) -> list[str]:
        return _flat(self.outputs)

    @cached_property
    def task(self) -> str:
        return digest([self.settings, self.inputs, self.outputs, [s.basis for s in self.shares]])

    def arguments(self) -> list[str]:
        """File names are arguments of their own, as thousands would not fit in one."""
        order = {**self.options, **self.settings}
        if not self.publishes:
            order |= {"task": self.task, "receipt": self.receipt}
        words = []
        if self.shares:
            order["only"] = self.shares[0].tickers
            words += ["--in.index", *(share.index for share in self.shares)]
            words += ["--with.clean", *(share.data for share in self.shares)]
        for side, groups in (("in", self.inputs), ("out", self.outputs)):
            for name, files in groups.items():
                words += [f"--{side}.{name}", *files]
        return [json.dumps(order, separators=(",", ":")), *words]


def _flat(groups: Files) -> list[str]:
    return [file for files in groups.values() for file in files]
