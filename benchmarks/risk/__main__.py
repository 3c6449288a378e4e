"""`python -m benchmarks.risk` rewrites the tables of docs/risk-evidence.md."""

import re
import warnings
from pathlib import Path

from b3vol import DataWarning
from benchmarks.risk import covariances, splits, value_at_risk

PAGE = Path(__file__).parents[2] / "docs/risk-evidence.md"


def markdown(rows: list[list[str]]) -> str:
    header, *body = rows
    rule = ["---", *["--:"] * (len(header) - 1)]
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, rule, *body])


def main() -> None:
    warnings.simplefilter("ignore", DataWarning)
    text = PAGE.read_text(encoding="utf-8")
    for module in (splits, value_at_risk, covariances):
        for name, rows in module.tables():
            print(table := markdown(rows), flush=True)
            marks = f"<!-- {name} -->", f"<!-- end of {name} -->"
            text = re.sub(".*".join(marks), f"{marks[0]}\n\n{table}\n{marks[1]}", text, flags=re.S)
    PAGE.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
