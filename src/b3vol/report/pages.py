"""The HTML templates. Everything put into them is escaped unless marked safe."""

from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from b3vol.report.language import Language


def render(template: str, language: Language, **context: Any) -> str:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(language=language, translate=language.translate)
    return environment.get_template(template).render(context)
