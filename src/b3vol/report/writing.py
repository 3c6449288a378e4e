"""Writes out what a study built."""

import gc
import json
from pathlib import Path
from tempfile import TemporaryDirectory

from b3vol.common.progress import progress
from b3vol.common.warning_log import WarningLog
from b3vol.report.exhibits import Exhibits
from b3vol.report.figures import Picture, write_plot
from b3vol.report.language import Language
from b3vol.report.ledger import score
from b3vol.report.section import section
from b3vol.report.tables import write_csv, write_table
from b3vol.settings.exhibit_list import series_file
from b3vol.settings.study import Study


def write_study(
    exhibits: Exhibits,
    study: Study,
    name: str,
    language_code: str,
    folder: Path,
    ledger_file: Path,
    section_file: Path,
    warnings: WarningLog,
) -> None:
    """Write the exhibits into `folder`, and the study's parts of the ledger and of the report."""
    language = Language(language_code, study, exhibits.glossary)
    pictures = _write_exhibits(exhibits, folder, language)
    ledger = score(name, study.paper, exhibits.published, exhibits.values, exhibits.source)
    ledger.to_parquet(ledger_file, index=False)
    section_file.write_text(json.dumps(section(name, study, exhibits, ledger, pictures, language)))
    for problem in exhibits.problems():
        warnings.add(name, problem, kind="problems with the data and the fits")
    for text in sorted(language.untranslated):
        warnings.add("", text, kind="no translation")


def _write_exhibits(exhibits: Exhibits, folder: Path, language: Language) -> dict[str, Picture]:
    for table in exhibits.tables:
        write_table(table, folder / "tables", language)
    for series in exhibits.series:
        frame = series.frame.assign(data=series.source.kind)
        path = folder / series_file(series.name)
        if path.suffix == ".parquet":
            frame.to_parquet(path, index=False)
        else:
            write_csv(frame, path)
    pictures = {}
    with TemporaryDirectory() as scratch:
        for plot in progress(exhibits.plots, "figures"):
            pictures[plot.name] = write_plot(plot, folder / "figures", language, Path(scratch))
            # A figure's objects refer to each other, so only the collector frees its pixels.
            gc.collect(1)
    return pictures
