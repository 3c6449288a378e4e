"""The paper's exhibits and ledger values."""

from b3vol.papers.carvalho2003 import figures
from b3vol.papers.carvalho2003.claims import add_claims
from b3vol.papers.carvalho2003.robustness_tables import add_robustness_tables
from b3vol.papers.carvalho2003.settings import Settings
from b3vol.papers.carvalho2003.tables import add_paper_tables
from b3vol.report.exhibits import Exhibits
from b3vol.report.panels import by_ticker, height
from b3vol.report.proxy_tickers import add_ticker_values
from b3vol.stages.frames import Results

PAPER_TICKERS = ("BBDC4", "EBTP4", "PETR4", "TNLP4", "VALE5")
PAPER_SPAN = (("2001-10-01", "2001-10-01"), ("2003-04-11", "2003-04-11"))
_ROW_KEYS = {
    **{f"table_{number:02d}": [] for number in (2, 4, 6, 7)},
    **{f"table_{number:02d}": ["series"] for number in (3, 5)},
    **{f"table_{number:02d}": ["model"] for number in range(8, 13)},
}


def build(results: Results, study: Settings, label: str) -> Exhibits:
    exhibits = Exhibits.of(study, label, results["dates"])
    add_paper_tables(exhibits, results, study)
    add_robustness_tables(exhibits, results, study)
    _add_plots(exhibits, results, study)
    for name in study.series():
        exhibits.add_series(name, results[name])
    add_ticker_values(exhibits, _ROW_KEYS, results["dates"], PAPER_TICKERS, PAPER_SPAN)
    add_claims(exhibits, results, study)
    return exhibits


def _add_plots(exhibits: Exhibits, results: Results, study: Settings) -> None:
    tickers = results["sizes"].ticker
    daily = by_ticker(results["daily"], tickers)
    grid, stack = height(len(tickers), 3), height(len(tickers), 1, 1.25)
    exhibits.add_plot("figure_01", figures.draw_histograms, daily, "standardised", height=grid)
    exhibits.add_plot("figure_02", figures.draw_histograms, daily, "log_volatility", height=grid)
    correlations = by_ticker(results["autocorrelations"], tickers)
    exhibits.add_plot("figure_03", figures.draw_autocorrelations, correlations, daily, height=grid)
    forecasts = results["forecasts"]
    for name, sample in (("figure_04", "in"), ("figure_05", "out")):
        rows = by_ticker(forecasts[forecasts["sample"] == sample], tickers)
        exhibits.add_plot(name, figures.draw_intervals, rows, study.confidence, height=stack)
