"""On the thesis's own sample: its model and its sweeps, recomputed at the dates that it prints."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats
from b3vol.models.sv.outliers import Outlier
from b3vol.models.sv.qml import SvFit, penalty, refit
from b3vol.models.sv.sweep import MODELS, try_outliers
from b3vol.papers.fukui2000.procedure import estimates, outlier_sets
from b3vol.report.exhibits import read_published
from b3vol.stages.frames import Frames

_SPAN = ("1994-07-05", "2000-04-07", 1424)
# The thesis finds this one in its second sweep, and all the others in its first.
_SECOND_SWEEP = "IO 1998-05-22"


def is_thesis_sample(days: Sequence[str], raw: Floats) -> bool:
    """Whether the days are the thesis's, with the largest rise on the day the real was floated."""
    same_days = bool(days) and (days[0], days[-1], len(days)) == _SPAN
    return same_days and days[int(np.nanargmax(raw))] == "1999-01-15"


def recompute_printed(plain: SvFit, days: list[str], raw: Floats, returns: Floats) -> Frames:
    cells = read_published(Path(__file__).with_name("published.csv"))
    parameters = cells.row[cells.table == "table_5_11"].unique()
    names = [name for name in parameters if name.startswith(("AO ", "IO "))]
    outliers = {name: Outlier(days.index(name[3:]), name[:2]) for name in names}
    final = refit(plain, outliers.values())
    second = refit(plain, [o for name, o in outliers.items() if name != _SECOND_SWEEP])
    # Each table's fit and shift in days.
    # Tables 5.9 and 5.10 date each gain a day early, and centre returns.
    models = {
        "table_5_8": (plain, 0),
        "table_5_9": (second, 1),
        "table_5_10": (final, 1),
        "table_5_12": (plain, 0),
    }
    rows = []
    for cell in cells[cells.table.isin(models) & cells.row.isin(days)].itertuples():
        fit, shift = models[cell.table]
        time = days.index(cell.row)
        if cell.column in MODELS:
            value = try_outliers(fit, time + shift, cell.column).gain
        elif cell.column == "return_percent":
            value = 100 * (returns if shift else raw)[time]
        else:
            value = fit.y[time]
        rows.append((cell.table, cell.row, cell.column, value))
    lasting = refit(plain, [o for o in outliers.values() if o.kind == "IO"])
    additive = [
        (days[o.time], try_outliers(plain, o.time, "ao").gain, penalty([o], plain.count))
        for o in outliers.values()
        if o.kind == "AO"
    ]
    return {
        "printed_sets": outlier_sets({"thesis, IOs only": lasting, "thesis": final}),
        "printed_aos": pd.DataFrame(additive, columns=["day", "gain", "threshold"]),
        "printed_estimates": estimates(final, "thesis", days, returns),
        "printed_gains": pd.DataFrame(rows, columns=["table", "row", "column", "value"]),
    }
