"""Writing out what a paper built."""

from pathlib import Path

from b3vol.report.exhibits import Exhibits
from b3vol.report.figures import write_plot
from b3vol.report.tables import write_csv, write_table


def write_exhibits(exhibits: Exhibits, folder: Path) -> None:
    for table in exhibits.tables:
        write_table(table, folder / "tables")
    for plot in exhibits.plots:
        write_plot(plot, folder / "figures")
    for series in exhibits.series:
        write_csv(series.frame.assign(data=series.source.kind), folder / f"{series.name}.csv")
