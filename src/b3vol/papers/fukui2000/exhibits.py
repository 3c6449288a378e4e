"""The thesis's exhibits and ledger values."""

from dataclasses import replace

from b3vol.papers.fukui2000.claims import claims
from b3vol.papers.fukui2000.series_figures import add_example_plots, add_series_plots
from b3vol.papers.fukui2000.series_tables import add_example_tables, add_series_tables
from b3vol.papers.fukui2000.settings import Settings
from b3vol.papers.fukui2000.simulation_figures import add_simulation_plots
from b3vol.papers.fukui2000.simulation_tables import add_simulation_tables
from b3vol.report.exhibits import Exhibits, Value, join_notes
from b3vol.report.ledger import counterparts, rounding
from b3vol.stages.frames import Results

Cell = tuple[str, str, str]


def build(results: Results, study: Settings, label: str) -> Exhibits:
    exhibits = Exhibits.of(study, label, results["dates"])
    if study.simulations.enabled:
        add_simulation_tables(exhibits, results, study.noise_variance)
        add_example_tables(exhibits, results)
        add_simulation_plots(exhibits, results["estimation"], results["residual_statistics"])
        add_example_plots(exhibits, results["example_1_daily"], results["example_2_daily"])
    add_series_tables(exhibits, results, study)
    daily = results.get("daily", ["day"])
    exhibits.add_series("daily", daily)
    add_series_plots(exhibits, daily, results["dates"])
    exhibits.values = _marked_values(exhibits)
    exhibits.claims += claims(results, study, exhibits.published)
    return exhibits


def _marked_values(exhibits: Exhibits) -> list[Value]:
    """Our value for every printed cell, marked with a reason if it is not informative."""
    cells = list(exhibits.published.itertuples())
    legible = {(cell.table, cell.row, cell.column) for cell in cells if cell.published}
    ours = counterparts(exhibits.published, exhibits.values, exhibits.source)
    values = []
    for cell, value in zip(cells, ours, strict=True):
        if "cut off" in cell.note:
            # A lost digit was not rounded, so the number can be off by a whole unit.
            value = replace(value, error=value.error + rounding(cell.published))
        if reason := _why_uninformative((cell.table, cell.row, cell.column), cell.note, legible):
            value = replace(value, informative=False, note=join_notes(value.note, reason))
        values.append(value)
    return values


def _why_uninformative(cell: Cell, comment: str, legible: set[Cell]) -> str:
    """Why a printed number does not test the thesis. This never depends on its verdict."""
    table, row, column = cell
    if column in ("return_percent", "log_square"):
        return "echoes the input"
    if table == "table_4_1":
        return "a constant of the design"
    repeated = table == "table_5_12" and ("table_5_8", row, column) in legible
    if repeated or row == "bic_without_outliers":
        return "repeats another cell"
    # Chapter 3's limits come from a mean and a deviation. Chapter 5's are symmetric, in psi and
    # omega for gamma and the variance, so each interval counts once.
    limit = column == "upper" or (column == "lower" and table.startswith("table_3"))
    if limit or row == "bic" or column == "neither":
        return "follows from other cells"
    return "its date is uncertain" if "slips in the scan" in comment else ""
