"""The daily Ibovespa of 1994-2000, from one file with exact closes and one with the dates."""

from pathlib import Path

import numpy as np

from b3vol.data.ingest import Ingestion
from b3vol.data.storage.files import replacing
from b3vol.errors import InputError

CLOSES = 1425
_COLUMN = "GM366_IBVSP366"
# The dated file rounds to whole points. A slip of one day would put nearly every close further off.
_LEAST_SHARE_WITHIN_A_POINT = 0.95
_LARGEST_GAP = 0.01


def assemble_ibovespa(exact_file: Path, dated_file: Path, target: Path) -> None:
    import rdata

    exact = rdata.read_rda(exact_file)["ipeadata_d"][_COLUMN].to_numpy()[:CLOSES]
    days = list(Ingestion([dated_file]).days())[:CLOSES]
    rounded = np.array([day["close"][0] for day in days])
    check_agreement(exact, rounded, f"{exact_file}, {dated_file}")
    rows = (f"{day.day},{close!r}\n" for day, close in zip(days, exact.tolist(), strict=True))
    with replacing(target) as scratch:
        scratch.write_text("date,close\n" + "".join(rows), encoding="utf-8")


def check_agreement(exact: np.ndarray, rounded: np.ndarray, label: str) -> None:
    if len(exact) != len(rounded):
        raise InputError(f"{label}: hold {len(exact)} and {len(rounded)} closes")
    share, gap = np.mean(np.abs(exact - rounded) < 1), np.max(np.abs(exact / rounded - 1))
    if not (share >= _LEAST_SHARE_WITHIN_A_POINT and gap <= _LARGEST_GAP):
        raise InputError(
            f"{label}: the closes disagree: {share:.1%} are within a point, "
            f"and the largest gap is {gap:.2%}"
        )
