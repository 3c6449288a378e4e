"""The account of every row read."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

_KEY = ["dataset", "file", "ticker", "day", "fate"]


def read_counts(paths: Sequence[Path]) -> pd.DataFrame:
    """From files at `<dataset>/ingested/<batch>/1.counts.parquet`."""
    counts = pd.concat([pd.read_parquet(p).assign(dataset=p.parents[2].name) for p in paths])
    return counts.groupby(_KEY, as_index=False).rows.sum()
