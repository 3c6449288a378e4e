"""The snapshot's results as text, for the templates and for the figures marked in the docs."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from b3vol.inference.effects import Effect
from b3vol.report.claim_rows import size_text
from b3vol.report.claims import HOLDS
from b3vol.report.language import Language

SNAPSHOT = Path(__file__).parents[2] / "results/reference/b3"
Row = Mapping[str, Any]


@cache
def read(name: str) -> pd.DataFrame:
    return pd.read_csv(SNAPSHOT / f"{name}.csv")


def rows(name: str) -> list[Row]:
    frame = read(name)
    return frame.fillna(dict.fromkeys(frame.select_dtypes("str"), "")).to_dict("records")


def table(study: str, name: str, where: str = "") -> pd.DataFrame:
    frame = read(f"{study}/tables/{name}")
    return frame.query(where) if where else frame


def number(value: Any, form: str = "z.1f") -> str:
    """Format a number, or a column that holds exactly one."""
    return format(np.asarray(value).item(), form).replace("-", "−")


def size(row: Row, suffix: str = "") -> str:
    limits = (row[name + suffix] for name in ("effect", "lower", "upper"))
    return size_text(Effect(*limits), Language())


def size_with_unit(row: Row) -> str:
    return re.sub(r"^\S+", r"\g<0>%" if row["unit"].startswith("%") else r"\g<0>", size(row))


def _only(found: list[Row], start: str, verdict: str) -> Row:
    """Take the row whose claim so starts. Fail unless it has the verdict that the text assumes."""
    (row,) = (row for row in found if row["claim"].startswith(start))
    if row["verdict"] != verdict:
        raise ValueError(f"{row['claim']!r} is now {row['verdict']!r}; rewrite its sentence")
    return row


def finding(start: str, verdict: str = HOLDS) -> str:
    return size_with_unit(_only(rows("findings"), start, verdict))


def rounded(start: str, form: str = ".0f") -> str:
    """Give the size of a finding that holds, without its sign or its interval."""
    return format(abs(_only(rows("findings"), start, HOLDS)["effect"]), form)


def claim(study: str, start: str, verdict: str = HOLDS) -> str:
    return size_with_unit(_only([r for r in rows("claims") if r["study"] == study], start, verdict))


def printed(start: str, is_within: bool, form: str = ".1f") -> str:
    """Give a finding's printed size. Fail unless it lies where the text assumes."""
    (row,) = (row for row in rows("findings") if row["claim"].startswith(start))
    if row["printed_size"].startswith("within") != is_within:
        raise ValueError(f"{row['claim']!r} is now {row['printed_size']}; rewrite its sentence")
    return number(row["published"], form)


def ledger(study: str, table: str, where: str = "") -> pd.DataFrame:
    """Give a table's cells, indexed by row and column, with the size of each `gap`."""
    cells = read("ledger").query("study == @study and table == @table")
    cells = cells.assign(gap=(cells.ours - cells.published).abs())
    return (cells.query(where) if where else cells).set_index(["row", "column"])


def ledger_counts() -> pd.DataFrame:
    """Count each paper's informative cells, each under the most telling verdict that it gets."""
    order = ["reproduced", "differs", "other-data", "simulated"]
    cells = read("ledger").query("informative")
    cells = cells.sort_values("verdict", key=lambda verdicts: verdicts.map(order.index))
    cells = cells.drop_duplicates(["paper", "table", "row", "column"])
    return cells.groupby("paper").verdict.value_counts().unstack(fill_value=0)[order]


def fukui_differences() -> pd.Series:
    """Count the informative cells of Fukui (2000) that differ, by the first cause that fits."""
    cells = read("ledger").query("paper == 'fukui2000' and informative and verdict == 'differs'")
    is_limit, in_chapter_5 = cells.column == "lower", cells.table.str.startswith("table_5")
    causes = {
        "last_digit": in_chapter_5 & ((cells.ours - cells.published).abs() <= 3 * cells.tolerance),
        "level": is_limit & (cells.row == "alpha"),
        "ruiz": (is_limit & cells.row.isin(["gamma", "variance"])) | (cells.table == "table_3_7"),
        "gains": cells.column == "ao",
        "ao_limits": is_limit & cells.row.str.startswith("AO"),
    }
    return pd.Series(np.select(list(causes.values()), list(causes), "unexplained")).value_counts()
