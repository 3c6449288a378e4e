"""The HTML templates. Everything put into them is escaped unless marked safe."""

from functools import lru_cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from b3vol.report.language import Language

# Named here so that the workflow's fingerprints cover them.
TEMPLATES = (
    *("report.html", "overview.html", "study.html", "exhibits.html", "ledger.html", "parts.html"),
    *("report.css", "report.js"),
)


def render(template: str, say: Language, **context: Any) -> str:
    return _environment(say).get_template(template).render(context)


@lru_cache(maxsize=1)
def _environment(say: Language) -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["say"] = say
    return environment
