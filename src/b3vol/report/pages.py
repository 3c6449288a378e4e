"""The HTML templates. Everything put into them is escaped unless marked safe."""

import math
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

    def number(value: float | None, form: str) -> str:
        is_known = value is not None and math.isfinite(value)
        return language.number(format(value, form)).replace("-", "−") if is_known else "–"

    environment.globals.update(language=language, translate=language.translate, number=number)
    return environment.get_template(template).render(context)
