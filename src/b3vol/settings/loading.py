"""Reading configuration files."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar

import yaml

from b3vol.data.encoding import decode
from b3vol.errors import InputError
from b3vol.settings.config import Config, validate

DEFAULT_FILE = Path("config.yaml")
LARGEST_FILE = 2**20
DEEPEST_NESTING = 20
MOST_VALUES = 200_000


class _Loader(yaml.SafeLoader):
    """Leaves values as text for the settings to interpret: YAML would read 17:00 as 1020."""

    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {  # type: ignore[misc]
        first: [(tag, form) for tag, form in resolvers if tag.endswith((":null", ":merge"))]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node = super().compose_mapping_node(anchor)
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    problem = f"`{key.value}` is given twice"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
        return node


def load_config(files: Sequence[Path | str], overrides: Mapping[str, Any] | None = None) -> Config:
    """The configuration that these files give, with `overrides` merged in key by key.

    A later file replaces whole top-level keys, so one file's studies never mix with another's.
    `config.yaml` is the base only when the files name no datasets of their own.
    """
    documents = {str(path): read_document(Path(path)) for path in files}
    if not any("datasets" in document for document in documents.values()):
        if DEFAULT_FILE.exists():
            documents = {str(DEFAULT_FILE): read_document(DEFAULT_FILE), **documents}
        elif not documents:
            raise InputError(f"{DEFAULT_FILE}: not in this folder; `b3vol init` writes one")
    merged = {key: value for document in documents.values() for key, value in document.items()}
    return validate(_merge(merged, overrides or {}), " + ".join(documents))


def read_document(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as stream:
            raw = stream.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None
    if len(raw) > LARGEST_FILE:
        raise InputError(f"{path}: larger than {LARGEST_FILE // 2**20} MiB")
    text = decode(raw).replace("\xa0", " ").expandtabs(2)
    try:
        _check_size(text)
        document = yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(f"{path}, line {line}: {error.problem}") from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{path}: {error}") from None
    if not isinstance(document, dict):
        raise InputError(f"{path}: is empty, or does not hold `key: value` lines")
    return document


def _check_size(text: str) -> None:
    """Measure the document as its aliases would expand it, before building anything."""
    total = 0
    sizes: dict[str | None, int] = {}
    open_nodes: list[tuple[str | None, int]] = []
    for event in yaml.parse(text, _Loader):
        if isinstance(event, yaml.AliasEvent):
            total += sizes.get(event.anchor, 1)
        elif isinstance(event, yaml.CollectionStartEvent):
            open_nodes.append((event.anchor, total))
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = open_nodes.pop()
            sizes[anchor] = total - before
        total += 1
        if len(open_nodes) > DEEPEST_NESTING or total > MOST_VALUES:
            problem = (
                f"nests deeper than {DEEPEST_NESTING} levels or holds over {MOST_VALUES} values"
            )
            mark: Any = event.start_mark
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=mark)


def _merge(base: Any, overrides: Any) -> Any:
    if not (isinstance(base, Mapping) and isinstance(overrides, Mapping)):
        return overrides
    return {**base, **{key: _merge(base.get(key), value) for key, value in overrides.items()}}
