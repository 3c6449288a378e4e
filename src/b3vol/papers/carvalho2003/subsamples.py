"""The subsamples on which the paper's regularities are tested."""

import pandas as pd

from b3vol.papers.carvalho2003.settings import Settings
from b3vol.report.claims import crash_samples


def periods(rows: pd.DataFrame, study: Settings) -> dict[str, pd.DataFrame]:
    """All days, and each subsample that differs. The first days are as many as the paper has."""
    longer = study.crash.model_copy(update={"end": max(study.long_crash_end, study.crash.end)})
    others = {
        "without a longer crash": rows[~longer.covers(rows.day)],
        "first days": rows.groupby("ticker").head(study.fit_days + study.forecast_days),
    }
    shorter = {name: kept for name, kept in others.items() if 0 < len(kept) < len(rows)}
    return crash_samples(rows, study.crash) | shorter
