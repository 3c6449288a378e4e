"""A look at what some files hold, which `inspect` prints and `init` builds on."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import median

from b3vol.api.sources import Opened
from b3vol.config.model import STUDY_TYPES
from b3vol.data.ingest import Ingestion
from b3vol.data.reading.archives import members
from b3vol.data.reading.layouts import recognise
from b3vol.settings.study import Sample

MOST_TICKERS = 5
_MOST_DAILY_ROWS = 20_000


@dataclass(frozen=True)
class Survey:
    """`rows` counts every ticker's. If `sampled`, the rest is of the busiest tickers alone."""

    rows: Counter[str]
    sampled: bool
    # By ticker, each day's count of kept rows, its first and last second, and its bars' minutes.
    days: dict[str, list[tuple[int, float, float, float]]]
    kind: str

    def busiest(self, count: int) -> list[str]:
        return [name for name, _ in self.rows.most_common() if name in self.days][:count]

    def studies(self, tickers: list[str]) -> Iterator[tuple[str, dict[str, object]]]:
        """Those that these tickers can support, each with the settings that it needs."""
        days = [self.days[ticker] for ticker in tickers]
        sample = Sample(
            self.kind,
            days=max(map(len, days)),
            rows_per_day=int(min(median(day[0] for day in its) for its in days)),
            bar_minutes=max(day[3] for its in days for day in its),
        )
        for kind, study in STUDY_TYPES.items():
            if (settings := study.suggested(sample)) is not None:
                yield kind, settings


def survey(opened: Opened) -> Survey:
    ingestion = opened.ingestion
    rows = Counter[str]() if ingestion.options.tickers else _daily_tickers(ingestion)
    sampled = len(rows) > MOST_TICKERS and rows.total() > _MOST_DAILY_ROWS
    if sampled:
        # A whole market's daily prices are millions of ticker-days; the busiest few stand for them.
        busiest = [name for name, _ in rows.most_common(MOST_TICKERS)]
        ingestion.options = replace(ingestion.options, tickers=busiest)
    days: dict[str, list[tuple[int, float, float, float]]] = {}
    for day in opened.days():
        minutes = day["length"].max() / 60 if day.kind == "bars" else 0
        facts = len(day), day["seconds"][0], day["seconds"][-1], float(minutes)
        days.setdefault(day.ticker, []).append(facts)
    for _, ticker, _, _, count in ingestion.counts if not rows else ():
        rows[ticker] += count
    del rows[""]
    return Survey(rows, sampled, days, ingestion.kind)


def _daily_tickers(ingestion: Ingestion) -> Counter[str]:
    rows: Counter[str] = Counter()
    for file in ingestion.files:
        for member in members(file):
            reading = recognise(member, file.name, ingestion.options)
            if reading.kind != "daily":
                return Counter()
            for ticker, records in reading.rows:
                rows[ticker] += len(records)
    return rows
