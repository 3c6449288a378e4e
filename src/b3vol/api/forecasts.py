"""`b3vol.forecast`."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from b3vol.api.sources import Opened, Source, open_source, validated, warn
from b3vol.common.warning_log import WarningLog
from b3vol.errors import InputError, NotEstimable
from b3vol.forecasting.choices import HORIZONS
from b3vol.settings.risk import Forecasting
from b3vol.stages.daily_table import day_rows
from b3vol.stages.histories import forecast_rows, histories, history_measures, method_for


def forecast(
    source: Source,
    horizons: int | Sequence[int] = HORIZONS,
    model: str | None = None,
    level: float = 0.99,
    tails: str = "student",
    window: int | None = None,
    minutes: float = 5,
    **settings: Any,
) -> pd.DataFrame:
    """A row for each `ticker` and `horizon`, in trading days after its last day, the `origin`.

    `variance` is of the log return from close to close, summed over the horizon, and `volatility`
    is annualised. `value_at_risk` is the loss, as a share of a long position, that is not exceeded
    with probability `level`; `expected_shortfall` is the mean loss beyond it. A ticker with too
    short a history is left out with a `DataWarning`; if all are, this raises `InputError`.
    """
    given = {
        "horizons": np.atleast_1d(horizons).tolist(),
        **{"model": model, "level": level, "tails": tails, "window": window, "minutes": minutes},
    }
    table, remarks = forecast_table(open_source(source, settings), given)
    warn(remarks)
    return table


def forecast_table(opened: Opened, given: Mapping[str, Any]) -> tuple[pd.DataFrame, list[str]]:
    asked, remarks, parts, failures = validated(Forecasting, given), WarningLog(), [], []
    kind, days = opened.kind_and_days()
    method, names = method_for(kind, asked, opened.name), history_measures(kind)
    links, rows = opened.links(), day_rows(days, asked.minutes, names, remarks, shown=["rcov"])
    for ticker, history in histories(rows, names, links, remarks):
        try:
            parts.append(forecast_rows(history, method, links, remarks))
        except NotEstimable as reason:
            failures.append(f"{ticker}: no forecast: {reason}")
    if not parts:
        raise InputError(f"{opened.name}: {'; '.join(failures[:5] or opened.remarks(remarks))}")
    table = pd.concat(parts, ignore_index=True).astype({"origin": "datetime64[us]"})
    latest = table.origin.max()
    for row in table[table.origin < latest].drop_duplicates("ticker").itertuples():
        remarks.add(row.ticker, f"ends on {row.origin.date()}, before the others' {latest.date()}")
    return table, [*failures, *opened.remarks(remarks)]
