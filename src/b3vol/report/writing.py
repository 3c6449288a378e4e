"""Writing out what a paper built."""

import gc
from pathlib import Path

from b3vol.common.progress import progress
from b3vol.report.exhibits import Exhibits
from b3vol.report.figures import Picture, write_plot
from b3vol.report.language import Language
from b3vol.report.tables import write_csv, write_table
from b3vol.settings.exhibit_list import series_file


def write_exhibits(exhibits: Exhibits, folder: Path, say: Language) -> dict[str, Picture]:
    for table in exhibits.tables:
        write_table(table, folder / "tables", say)
    for series in exhibits.series:
        frame, path = (
            series.frame.assign(data=series.source.kind),
            folder / series_file(series.name),
        )
        if path.suffix == ".parquet":
            frame.to_parquet(path, index=False)
        else:
            write_csv(frame, path)
    pictures = {}
    for plot in progress(exhibits.plots, "figures"):
        pictures[plot.name] = write_plot(plot, folder / "figures", say)
        # A figure's objects refer to each other, and keep its pixels in memory.
        gc.collect(1)
    return pictures
