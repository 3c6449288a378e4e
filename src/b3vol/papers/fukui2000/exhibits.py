"""The thesis's exhibits and ledger values."""

from b3vol.papers.fukui2000.claims import claims
from b3vol.papers.fukui2000.detection_tables import detection_tables
from b3vol.papers.fukui2000.ledger_rules import marked_values
from b3vol.papers.fukui2000.printed import published
from b3vol.papers.fukui2000.series_figures import example_plots, series_plots
from b3vol.papers.fukui2000.series_tables import (
    add_example_tables,
    add_series_tables,
    series_values,
)
from b3vol.papers.fukui2000.settings import Settings
from b3vol.papers.fukui2000.simulation_figures import simulation_plots
from b3vol.papers.fukui2000.simulation_tables import (
    add_estimation_tables,
    add_residual_tables,
)
from b3vol.report.exhibits import Exhibits, Source, Table
from b3vol.stages.frames import Results


def build(results: Results, study: Settings, label: str) -> Exhibits:
    dates, daily = results["dates"], results.get("daily", ["day"])
    exhibits = Exhibits(Source.of(label, dates.ticker, dates.day), published())
    if study.simulations.enabled:
        add_estimation_tables(exhibits, results["estimation"])
        add_residual_tables(exhibits, results["residual_statistics"], study.noise_variance)
        add_example_tables(exhibits, results)
        exhibits.tables += detection_tables(results)
        exhibits.plots += simulation_plots(results["estimation"], results["residual_statistics"])
        exhibits.plots += example_plots(results["example_1_daily"], results["example_2_daily"])
    add_series_tables(exhibits, results, study)
    exhibits.values += series_values(exhibits, results, label)
    exhibits.values = marked_values(exhibits)
    exhibits.claims += claims(results, study)
    exhibits.series.append(Table("daily", daily, exhibits.source))
    ticker = (daily if len(daily) else dates).ticker.iloc[0]
    shown = Source.of(label, [ticker], dates.day[dates.ticker == ticker])
    exhibits.plots += series_plots(daily[daily.ticker == ticker], shown)
    return exhibits
