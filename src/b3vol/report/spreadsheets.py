"""Keeping a spreadsheet from running our CSV output."""

import re

FORMULA = r"[=@\t\r]|[+-](?![\d.]+(?:[eE][+-]?\d+)?$)"


def as_text(cell: str) -> str:
    """With a leading apostrophe if it would be taken for a formula."""
    return f"'{cell}" if re.match(FORMULA, cell) else cell
