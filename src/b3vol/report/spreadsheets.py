"""Guards CSV output against cells that a spreadsheet would run as formulas."""

import re

FORMULA = r"[=@\t\r]|[+-](?![\d.]+(?:[eE][+-]?\d+)?$)"


def as_text(cell: str) -> str:
    """The cell, with a leading apostrophe if a spreadsheet would take it for a formula."""
    return f"'{cell}" if re.match(FORMULA, cell) else cell
