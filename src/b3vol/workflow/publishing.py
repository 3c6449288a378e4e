"""Putting a finished run's tables and report in place, and clearing what it has outdated.

Jobs write drafts. Nothing that people read changes until every job has succeeded.
"""

import re
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

from b3vol.data.storage.files import replacing
from b3vol.errors import InputError
from b3vol.workflow.checksums import Checksums, digest, read_json, write_json
from b3vol.workflow.receipts import FORMAT_VERSION, OWN_FOLDER, Receipt

Contents = dict[str, str | None]
_SCRATCH = re.compile(r"\..+\.\d+\.part")


def checksum_memory(folder: str) -> Path:
    """Outside the results, as it holds dates. Losing it only costs one reading of each file."""
    return Path(".snakemake/b3vol", f"checksums-{Path(folder).name}.json")


class ResultsFolder:
    """The folder `results/<name>`."""

    def __init__(self, folder: str, checksums: Checksums) -> None:
        self.folder, self.checksums = folder, checksums
        self.own = f"{folder}/{OWN_FOLDER}"
        self.drafts, self.receipts = f"{self.own}/drafts", f"{self.own}/receipts"
        # Every file that the last complete run wrote, with its checksum.
        self.manifest = f"{self.own}/manifest.json"

    def published(self, draft: str) -> str:
        return self.folder + draft.removeprefix(self.drafts)

    def draft(self, published: str) -> str:
        return self.drafts + published.removeprefix(self.folder)

    def verified(self, receipts: Sequence[str], tasks: str) -> Contents:
        """What these jobs wrote, once it is certain that each worked on what is there now."""
        found = list(map(Receipt.read, receipts))
        changed = [
            name
            for receipt in found
            for name in (
                *receipt.altered_outputs(self.checksums),
                *(name for name in receipt.inputs if receipt.input_differs(name, self.checksums)),
            )
        ]
        if changed or digest([receipt.task for receipt in found]) != tasks:
            what = changed[0] if changed else "the configuration, the code or the list of files"
            raise InputError(f"{what} changed during the run, so nothing was published. Run again.")
        return self._written_by(found)

    def outdated(self, drafts: Iterable[str]) -> list[str]:
        return [d for d in drafts if self.checksums.of(d) != self.checksums.of(self.published(d))]

    def put_in_place(self, drafts: Iterable[str]) -> None:
        """All are copied before the first is renamed, so a full disk replaces none."""
        with ExitStack() as renames:
            for draft in self.outdated(drafts):
                target = Path(self.published(draft))
                shutil.copyfile(draft, renames.enter_context(replacing(target)))

    def publish(self, contents: Contents, receipts: Sequence[str]) -> None:
        earlier = self._ever_written()
        with replacing(Path(self.manifest)) as manifest:
            write_json(manifest, {"format": FORMAT_VERSION, "files": contents})
            self.put_in_place(self.drafts_among(contents))
            for name, checksum in earlier.items():
                if name not in contents and checksum in (None, self.checksums.of(name)):
                    self._remove(Path(name))
            for path in set(self._debris(contents, receipts)) - {manifest}:
                if path.is_relative_to(self.receipts):
                    step = path.relative_to(self.receipts).with_suffix(".log")
                    self._remove(Path(self.folder, "logs", step))
                self._remove(path)

    def is_published(self, receipts: Sequence[str]) -> bool:
        contents = self._written_by(map(Receipt.read, receipts))
        return (
            read_json(self.manifest).get("files") == contents
            and not self.outdated(self.drafts_among(contents))
            and not self._debris(contents, receipts)
        )

    def drafts_among(self, names: Iterable[str]) -> list[str]:
        return [name for name in names if name.startswith(f"{self.drafts}/")]

    def _debris(self, contents: Contents, receipts: Sequence[str]) -> list[Path]:
        """Receipts and drafts of jobs that are gone, and what killed jobs had half written."""
        kept, folders = {*contents, *receipts}, (f"{self.receipts}/", f"{self.drafts}/")
        return [
            path
            for path in Path(self.folder).rglob("*")
            if path.is_file()
            and (
                _SCRATCH.fullmatch(path.name)
                or (str(path).startswith(folders) and str(path) not in kept)
            )
        ]

    def strangers(self) -> list[str]:
        """The topmost files and folders that hold nothing of the last complete run."""
        ours = {Path(name) for name in read_json(self.manifest).get("files", {})}
        above = {folder for path in ours for folder in path.parents}

        def within(folder: Path) -> Iterator[str]:
            for path in sorted(folder.iterdir()):
                if path in above and path.name != OWN_FOLDER:
                    yield from within(path)
                elif path not in ours and not path.name.startswith("."):
                    yield str(path)

        return [name for name in within(Path(self.folder)) if name != f"{self.folder}/logs"]

    def _ever_written(self) -> Contents:
        """The manifest comes last: it has the checksums of the tables that are in place."""
        receipts = map(Receipt.read, Path(self.receipts).rglob("*.json"))
        found = self._written_by(receipts)
        listed = self._inside(read_json(self.manifest).get("files", {}))
        found |= {n: c for n, c in listed.items() if c == self.checksums.of(n)}
        # A table that has changed may hold the user's edits. An intermediate file is only damaged.
        return found | dict.fromkeys(filter(self._is_intermediate, found | listed))

    def _is_intermediate(self, name: str) -> bool:
        parts = Path(name).relative_to(self.folder).parts
        return parts[0] == "data" or parts[1:2] == ("work",)

    def _written_by(self, receipts: Iterable[Receipt]) -> Contents:
        outputs = self._inside({n: c for receipt in receipts for n, c in receipt.outputs.items()})
        drafts = filter(outputs.get, self.drafts_among(outputs))
        return outputs | {self.published(name): outputs[name] for name in drafts}

    def _inside(self, contents: Mapping[str, str | None]) -> Contents:
        """A folder copied under another name has records that point at the original."""
        return {
            name: checksum
            for name, checksum in contents.items()
            if name.startswith(f"{self.folder}/") and ".." not in Path(name).parts
        }

    def _remove(self, path: Path) -> None:
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)
        with suppress(OSError):
            for folder in path.parents[: len(path.parts) - len(Path(self.folder).parts) - 1]:
                if folder.exists():
                    folder.rmdir()
