"""The thesis's exhibits and ledger values."""

from b3vol.papers.fukui2000.claims import claims
from b3vol.papers.fukui2000.ledger_rules import marked_values
from b3vol.papers.fukui2000.series_figures import add_example_plots, add_series_plots
from b3vol.papers.fukui2000.series_tables import add_example_tables, add_series_tables
from b3vol.papers.fukui2000.settings import Settings
from b3vol.papers.fukui2000.simulation_figures import add_simulation_plots
from b3vol.papers.fukui2000.simulation_tables import add_simulation_tables
from b3vol.report.exhibits import Exhibits
from b3vol.stages.frames import Results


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
    exhibits.values = marked_values(exhibits)
    exhibits.claims += claims(results, study, exhibits.published)
    return exhibits
