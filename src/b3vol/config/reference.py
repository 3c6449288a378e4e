"""The JSON schema and the page of settings, generated from the typed settings."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic_core import to_jsonable_python

from b3vol.config.model import STUDY_TYPES, Config
from b3vol.estimators.catalog import MEASURES
from b3vol.estimators.matrices.catalog import ESTIMATORS
from b3vol.settings.base import Settings
from b3vol.settings.dataset import Dataset
from b3vol.settings.methods import Bars, Filter, TwoScale
from b3vol.settings.study import Study

SCHEMA = Path("workflow/schemas/config.schema.json")
PAGE = Path("config/README.md")
PYTHON_PAGE = Path("docs/python.md")
# Blocks that several studies take are stated once.
_SHARED: dict[type[Settings], str] = {Bars: "bars", Filter: "filter", TwoScale: "rrtscov"}
MARKER = "<!-- `make settings` writes everything below. -->\n"


def schema_text() -> str:
    return json.dumps(Config.model_json_schema(), indent=1, ensure_ascii=False) + "\n"


def page_text(current: str) -> str:
    sections = [
        _section("Top level", Config, nested=False),
        _section("A dataset", Dataset),
        _section("Every study", Study),
        *(
            _section(f"A study of `{paper}`", model, skip=set(Study.model_fields))
            for paper, model in STUDY_TYPES.items()
        ),
        *(_section(f"The `{name}` block", model) for model, name in _SHARED.items()),
    ]
    return current.split(MARKER)[0] + MARKER + "".join(sections)


def _section(
    title: str, model: type[Settings], nested: bool = True, skip: set[str] | None = None
) -> str:
    rows = [row for key, row in _rows(model, "", nested) if key not in (skip or ())]
    return f"\n## {title}\n\n| Key | Default | Meaning |\n|---|---|---|\n{''.join(rows)}"


def _rows(model: type[Settings], prefix: str, nested: bool) -> Iterator[tuple[str, str]]:
    for key, field in model.model_fields.items():
        parts = list(_parts(field.annotation))
        inner = [part for part in parts if isinstance(part, type) and issubclass(part, Settings)]
        choices = [
            f"`{c}`" for part in parts if get_origin(part) is Literal for c in get_args(part)
        ]
        if field.is_required():
            default = "required"
        elif inner or field.default in (None, "", [], {}):
            default = ""
        else:
            value = json.dumps(to_jsonable_python(field.default)).replace('"', "")
            default = f"`{value}`"
        meaning = (
            f"{field.description} Choices: {', '.join(choices)}." if choices else field.description
        )
        if shared := inner and _SHARED.get(inner[0]):
            meaning = f"{meaning} See [`{shared}`](#the-{shared}-block)."
            usual, own = inner[0]().plain(), field.default.plain()
            default = ", ".join(f"`{k}: {v}`" for k, v in own.items() if v != usual[k])
        yield key, f"| `{prefix}{key}` | {default} | {meaning} |\n"
        if inner and nested and not shared:
            yield from ((key, row) for _, row in _rows(inner[0], f"{prefix}{key}.", nested))


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    if get_origin(annotation) is not Literal:
        for argument in get_args(annotation):
            yield from _parts(argument)


def python_page_text(current: str) -> str:
    rows = (
        f"| `{name}` | {measure.meaning} | {', '.join(measure.kinds)} |\n"
        for name, measure in MEASURES.items()
    )
    table = f"\n## The measures\n\n| Name | Meaning | Made from |\n|---|---|---|\n{''.join(rows)}"
    rows = (
        f"| `{name}` | {its.meaning} | {'trades' + ', bars' * (its.takes == 'returns')} | "
        f"{'yes' if its.semidefinite else 'no'} |\n"
        for name, its in ESTIMATORS.items()
    )
    header = "| Name | Meaning | Made from | Always semidefinite |\n|---|---|---|---|\n"
    table += f"\n## The covariance estimators\n\n{header}{''.join(rows)}"
    return current.split(MARKER)[0] + MARKER + table


if __name__ == "__main__":
    SCHEMA.write_text(schema_text(), encoding="utf-8")
    for page, text in ((PAGE, page_text), (PYTHON_PAGE, python_page_text)):
        page.write_text(text(page.read_text(encoding="utf-8")), encoding="utf-8")
