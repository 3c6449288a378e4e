"""A configuration file's YAML, however it was saved."""

import json
import re
from pathlib import Path
from typing import Any, ClassVar

import yaml

from b3vol.data.encoding import decode
from b3vol.errors import InputError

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


def read_document(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as stream:
            raw = stream.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None
    if len(raw) > LARGEST_FILE:
        raise InputError(f"{path}: larger than {LARGEST_FILE // 2**20} MiB")
    text = decode(raw).replace("\xa0", " ")
    try:
        return _parse(path, text.expandtabs(2))
    except InputError as error:
        raise InputError(f"{error}{tab_advice(path)}") from None


def tab_advice(path: Path) -> str:
    """Point out tabs mixed with spaces. A tab is read as two, which an editor may not show."""
    lines = decode(path.read_bytes()).splitlines()
    tabbed = [number for number, line in enumerate(lines, 1) if re.match(r" *\t\s*[^\s#]", line)]
    if not tabbed or not any(re.match(r" +[^\s#]", line) for line in lines):
        return ""
    return f"\n{path}, line {tabbed[0]}: is indented with a tab among spaces; use spaces there too"


def _parse(path: Path, text: str) -> dict[str, Any]:
    try:
        _check_size(text)
        document = yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(f"{path}, line {line}: {_cause(error, text)}") from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{path}: {error}") from None
    if not isinstance(document, dict):
        raise InputError(f"{path}: is empty, or does not hold `key: value` lines")
    return document


def _cause(error: yaml.MarkedYAMLError, text: str) -> str:
    mark = error.context_mark or error.problem_mark
    start = mark.index if mark else 0
    value = re.match(r"[*&!%@`][^\s,\]}]*", text[start:])
    if value and type(error) is not yaml.MarkedYAMLError:
        return f'YAML gives `{value[0][0]}` a meaning; put the value in quotes, as "{value[0]}"'
    if "escape" in str(error.problem) or "hexadecimal" in str(error.problem):
        return "a backslash means something else in double quotes; write the path with `/`"
    return str(error.problem)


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
            problem = f"nests deeper than {DEEPEST_NESTING} levels"
            problem += f" or holds over {MOST_VALUES} values"
            mark: Any = event.start_mark
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=mark)


def readable_by_snakemake(path: Path) -> Path:
    """The file itself, or a JSON copy if Snakemake, which reads only plain UTF-8, would fail."""
    document = read_document(path)
    try:
        yaml.safe_load(path.read_text(encoding="utf-8"))
    except (ValueError, yaml.YAMLError):
        path = Path(".snakemake/b3vol", path.name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(document, default=str), encoding="utf-8")
    return path
