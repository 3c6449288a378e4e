"""A table as CSV at full precision, and as Markdown and LaTeX rounded as in the paper."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from b3vol.report.exhibits import Table, numbering
from b3vol.report.labels import column_label
from b3vol.report.language import Language
from b3vol.report.latex_text import latex_text
from b3vol.report.spreadsheets import FORMULA

MISSING = "–"
_ROWS_PER_PAGE = 44
_MOST_REASONS = 6


@dataclass(frozen=True)
class TableText:
    """A table as text, ready for any markup."""

    title: str
    header: list[str]
    numeric: list[bool]
    rows: list[list[str]]
    notes: list[str]


def table_text(table: Table, language: Language) -> TableText:
    hidden = [name for name, spec in table.formats.items() if not spec]
    frame = table.frame.drop(columns=["reason", *hidden], errors="ignore")
    notes = [language.translate(note, table.facts) for note in table.notes]
    if "reason" in table.frame:
        reasons = [reason for reason in table.frame.reason.dropna().unique() if reason]
        for reason in reasons[:_MOST_REASONS]:
            notes.append(language.translate("Missing: {reason}.", reason=reason))
    if frame.empty and not notes:
        notes = [language.translate("None.")]
    # A table with a number is the paper's own, and so keeps the paper's codes.
    label = language.label if numbering(table.name)[1] else language.explain
    columns = []
    for name in frame:
        spec = table.formats.get(name, table.formats.get("*", ".4g"))
        words = language.doubts if name == "note" else label
        columns.append([_cell_text(cell, spec, words, language) for cell in frame[name]])
    return TableText(
        language.title("tables", table.name, table.facts),
        [language.lookup(column_label(name)) for name in frame],
        [pd.api.types.is_numeric_dtype(frame[name]) for name in frame],
        [list(row) for row in zip(*columns, strict=True)],
        [*notes, f"{language.source(table.source)}."],
    )


def _cell_text(cell: Any, spec: str, label: Callable[[str], str], language: Language) -> str:
    if pd.isna(cell):
        return MISSING
    if isinstance(cell, bool | np.bool_):
        return language.translate("yes" if cell else "no")
    if isinstance(cell, float):
        return language.number(format(cell, f"z{spec}"))
    return label(" ".join(str(cell).split()))


def write_table(table: Table, folder: Path, language: Language) -> None:
    write_csv(table.frame.assign(data=str(table.source)), folder / f"{table.name}.csv")
    text = table_text(table, language)
    (folder / f"{table.name}.md").write_text(markdown(text), encoding="utf-8")
    (folder / f"{table.name}.tex").write_text(latex(text), encoding="utf-8")


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    """Write a frame, with an apostrophe before any text that a spreadsheet would run."""
    for name, kind in frame.dtypes.items():
        if pd.api.types.is_string_dtype(kind):
            formula = frame[name].astype("str").str.match(FORMULA)
            if formula.any():
                frame = frame.copy()
                frame.loc[formula, name] = "'" + frame.loc[formula, name]
    path.parent.mkdir(parents=True, exist_ok=True)
    frame.to_csv(path, index=False, lineterminator="\n")


def markdown(table: TableText) -> str:
    rows = [[_markdown_text(cell) for cell in row] for row in [table.header, *table.rows]]
    widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
    layout = list(zip(widths, table.numeric, strict=True))
    rows.insert(1, ["-" * (width - 1) + (":" if right else "-") for width, right in layout])
    lines = [
        " | ".join(
            c.rjust(w) if right else c.ljust(w) for c, (w, right) in zip(row, layout, strict=True)
        )
        for row in rows
    ]
    body = "\n".join(f"| {line} |" for line in lines)
    title = f"**{_markdown_text(table.title)}**"
    return "\n\n".join([title, body, *map(_markdown_text, table.notes)]) + "\n"


def _markdown_text(text: str) -> str:
    text = re.sub(r"([\\`*|\[\]$]|(?<![^\W_])_|_(?![^\W_]))", r"\\\1", text)
    return text.replace("&", "&amp;").replace("<", "&lt;")


def latex(table: TableText) -> str:
    """The table as LaTeX floats of at most a page each, shrunk only if wider than the text."""
    starts = range(0, max(len(table.rows), 1), _ROWS_PER_PAGE)
    alignment = "".join("r" if right else "l" for right in table.numeric)
    lines = [r"% Needs \usepackage{booktabs,graphicx}."]
    for start in starts:
        rows = table.rows[start : start + _ROWS_PER_PAGE]
        lines += [
            r"\begin{table}[htbp]\centering\small",
            rf"\textbf{{{latex_text(table.title)}{' (cont.)' if start else ''}}}\par\medskip",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{alignment}}}",
            r"\toprule",
            _latex_row(table.header),
            r"\midrule",
            *map(_latex_row, rows),
            r"\bottomrule",
            r"\end{tabular}}\par\smallskip",
            rf"\parbox{{\linewidth}}{{\footnotesize {latex_text(' '.join(table.notes))}}}",
            r"\end{table}",
        ]
    return "\n".join(lines) + "\n"


def _latex_row(cells: list[str]) -> str:
    texts = (re.sub(r"^-(?=\d)", "$-$", latex_text(cell)) for cell in cells)
    return " & ".join(texts) + r" \\"
