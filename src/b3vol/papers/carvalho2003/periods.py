"""The stretches of days on which the regularities are tried."""

import pandas as pd

from b3vol.papers.carvalho2003.settings import Settings

ALL_DAYS, CALM = "all days", "without the crash"


def with_and_without_crash(rows: pd.DataFrame, study: Settings) -> dict[str, pd.DataFrame]:
    calm = rows[~study.crash.covers(rows.day)]
    return {ALL_DAYS: rows} | ({CALM: calm} if 0 < len(calm) < len(rows) else {})


def periods(rows: pd.DataFrame, study: Settings) -> dict[str, pd.DataFrame]:
    """Those that differ from all days. The first days are as many as the paper has."""
    longer = study.crash.model_copy(update={"end": max(study.long_crash_end, study.crash.end)})
    others = {
        "without a longer crash": rows[~longer.covers(rows.day)],
        "first days": rows.groupby("ticker").head(study.fit_days + study.forecast_days),
    }
    shorter = {name: kept for name, kept in others.items() if 0 < len(kept) < len(rows)}
    return with_and_without_crash(rows, study) | shorter
