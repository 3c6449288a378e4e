"""The JSON schema, the page of settings and the Python reference, generated from the code."""

import inspect
import json
import re
import textwrap
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic_core import to_jsonable_python

import b3vol
from b3vol.config.model import STUDY_TYPES, Config
from b3vol.fitting.result import Fit
from b3vol.settings.base import Settings
from b3vol.settings.dataset import Dataset
from b3vol.settings.methods import Bars, Filter, TwoScale
from b3vol.settings.study import Study

SCHEMA = Path("workflow/schemas/config.schema.json")
PAGE = Path("config/README.md")
PYTHON_PAGE = Path("docs/python.md")
# Blocks that several studies take are stated once.
_SHARED: dict[type[Settings], str] = {Bars: "bars", Filter: "filter", TwoScale: "rrtscov"}
_CALLS = (
    *("forecast", "portfolio", "backtest", "forecast_covariance", "fit"),
    *("measure", "spot", "covariance", "read"),
)
MARKER = "<!-- `make settings` writes everything below. -->\n"


def schema_text() -> str:
    return json.dumps(Config.model_json_schema(), indent=1, ensure_ascii=False) + "\n"


def page_text(current: str) -> str:
    sections = [
        _section("Top level", Config),
        _section("A dataset", Dataset),
        _section("Every study", Study),
        *(
            _section(f"A study of `{paper}`", model, skip=Study.model_fields)
            for paper, model in STUDY_TYPES.items()
        ),
        *(_section(f"The `{name}` block", model) for model, name in _SHARED.items()),
    ]
    return current.split(MARKER)[0] + MARKER + "".join(sections)


def _section(title: str, model: type[Settings], skip: Collection[str] = ()) -> str:
    rows = "".join(_rows(model, "", skip))
    return f"\n## {title}\n\n| Key | Default | Meaning |\n|---|---|---|\n{rows}"


def _rows(model: type[Settings], prefix: str, skip: Collection[str] = ()) -> Iterator[str]:
    for key, field in model.model_fields.items():
        if key in skip:
            continue
        parts = list(nested_types(field.annotation))
        inner = [part for part in parts if isinstance(part, type) and issubclass(part, Settings)]
        choices = [f"`{c}`" for p in parts if get_origin(p) is Literal for c in get_args(p)]
        if field.is_required():
            default = "required"
        elif inner or field.default in (None, "", [], {}):
            default = ""
        else:
            value = json.dumps(to_jsonable_python(field.default)).replace('"', "")
            default = f"`{value}`"
        meaning = f"{field.description}"
        if choices:
            meaning += f" Choices: {', '.join(choices)}."
        shared = _SHARED.get(inner[0]) if inner else None
        if shared:
            meaning += f" See [`{shared}`](#the-{shared}-block)."
            usual, own = inner[0]().plain(), field.default.plain()
            default = ", ".join(f"`{k}: {v}`" for k, v in own.items() if v != usual[k])
        yield f"| `{prefix}{key}` | {default} | {meaning} |\n"
        # Datasets, studies and shared blocks have sections of their own.
        if inner and not shared and model is not Config:
            yield from _rows(inner[0], f"{prefix}{key}.")


def nested_types(annotation: Any) -> Iterator[Any]:
    """Yield a type and every type inside it."""
    yield annotation
    if get_origin(annotation) is not Literal:
        for argument in get_args(annotation):
            yield from nested_types(argument)


def python_page_text(current: str) -> str:
    """The reference, from the docstrings. A parameter that several calls share is told once."""
    told: set[str] = set()
    sections = []
    for name in _CALLS:
        call = getattr(b3vol, name)
        signature = inspect.signature(call)
        plain = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
        shown = signature.replace(parameters=plain, return_annotation=signature.empty)
        sections.append(f"\n## {name}\n\n`b3vol.{name}{shown}`\n\n{_markdown(call, told)}")
    sections.append(f"\n## The result of a fit\n\n{_markdown(Fit, told)}")
    for method in (Fit.summary, Fit.forecast, Fit.plot):
        sections.append(f"- `{method.__name__}()`: {inspect.getdoc(method)}\n")
    return current.split(MARKER)[0] + MARKER + "".join(sections)


def _markdown(documented: Any, told: set[str]) -> str:
    opening, *rest = re.split(r"^(\w+)\n-{3,}\n", inspect.getdoc(documented) or "", flags=re.M)
    parts = [opening.strip()]
    for title, body in zip(rest[::2], map(str.rstrip, rest[1::2]), strict=True):
        entries = re.split(r"\n(?=\S)", body)
        if title in ("Parameters", "Attributes"):
            parts.append("\n".join(_item(entry) for entry in entries if entry not in told))
            told.update(entries)
        elif title == "Returns":
            kind, _, text = body.partition("\n")
            parts.append(f"It returns a {kind}. {textwrap.dedent(text)}")
        elif title == "Examples":
            parts.append(f"```python\n{body}\n```")
    return "\n\n".join(filter(None, parts)) + "\n"


def _item(entry: str) -> str:
    heading, _, text = entry.partition("\n")
    name, _, kind = heading.partition(" : ")
    text = textwrap.indent(textwrap.dedent(text).replace("\n\n", "\n"), "  ").lstrip()
    return f"- **`{name}`**{f' ({kind})' if kind else ''}. {text}"


if __name__ == "__main__":
    SCHEMA.write_text(schema_text(), encoding="utf-8")
    for page, text in ((PAGE, page_text), (PYTHON_PAGE, python_page_text)):
        page.write_text(text(page.read_text(encoding="utf-8")), encoding="utf-8")
