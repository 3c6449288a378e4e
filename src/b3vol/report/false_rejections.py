"""The table of how often a paper's tests reject on simulated series that do not differ."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from b3vol.report.exhibits import Source, Table


def false_rejections_table(rates: pd.DataFrame, note: str, facts: Mapping[str, Any]) -> Table:
    title = "How often each test rejects when nothing differs"
    source = Source("simulated", "b3vol's simulated market")
    return Table("false_rejections", title, rates, source, {"*": ".3f"}, [note], facts)
