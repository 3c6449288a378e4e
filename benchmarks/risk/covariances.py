"""The forecast covariances against Ledoit and Wolf's, DCC's and the sample's, out of sample."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from pymgarch import DCC
from sklearn.covariance import ledoit_wolf

from b3vol.api.series import read_series
from b3vol.api.sources import open_source
from b3vol.common.arrays import Floats, Ints
from b3vol.estimators.matrices.algebra import minimum_variance_weights
from b3vol.forecasting.covariance import covariance_forecasts
from b3vol.forecasting.panel import Panel
from b3vol.stages.books import Book
from benchmarks.risk.samples import Table, adjusted, bars

_YEAR, _MONTH, _MARKET = 252, 21, "ITUB4"
_HEADER = [
    *("Volatility of least variance", "Promised over that"),
    *("Beta's change in a month", "Hedged variance over OLS's"),
]


def dcc(returns: Floats, rows: Ints) -> Floats:
    """Refit each year on the last 1,000 days, and filter the days between."""
    matrices = []
    for first in range(rows[0], rows[-1] + 1, _YEAR):
        start, last = max(first - 1000, 0), min(first + _YEAR, rows[-1] + 1)
        fitted = DCC().fit(pd.DataFrame(100 * returns[start : first + 1]), compute_se=False)
        filtered = fitted.filter(pd.DataFrame(100 * returns[start : last + 1]))
        matrices.append(filtered.conditional_covariances[first + 1 - start :] / 100**2)
    return np.concatenate(matrices)


def _all_listed(panel: Panel) -> int:
    """The first row by which every ticker has a return."""
    return int(np.argmax((panel.counts > 0).all(axis=1)))


def equal_weights(source: pd.DataFrame) -> Book:
    series = read_series(open_source(source, {}), {"horizons": [1]})
    histories = dict(series.histories)
    weights = dict.fromkeys(histories, 1 / len(histories))
    return Book(weights, histories, series.method, series.links, series.as_of)


def exceedances(book: Book, name: str) -> list[str]:
    """How often the book, and its twin with every other holding short, lost beyond the limit."""
    signed = {t: weight * (-1) ** i for i, (t, weight) in enumerate(book.positions.items())}
    cells = [name]
    for past in book.past(), replace(book, positions=signed).past():
        whole = past[past.origin >= book.panel.days[_all_listed(book.panel)]]
        cells.append(f"{(whole.loss > whole.value_at_risk).mean():.2%} of {len(whole):,} days")
    return cells


def scores(panel: Panel, name: str) -> list[list[str]]:
    listed = _all_listed(panel)
    returns = np.nan_to_num(panel.held_returns[listed:])
    rows = np.arange(_YEAR - 1, len(returns) - 1)
    years = [returns[row + 1 - _YEAR : row + 1] for row in rows]
    # The same matrices as `forecast_covariance` gives at each origin, in one pass.
    ours = list(covariance_forecasts(panel, rows + listed))
    whole = np.array([current.all() for current, _ in ours])
    methods = {
        "A year's sample (OLS betas)": np.array([np.cov(year.T) for year in years])[whole],
        "Ledoit-Wolf, 252 days": np.array([ledoit_wolf(year)[0] for year in years])[whole],
        "DCC": dcc(returns, rows)[whole],
        "`forecast_covariance`": np.array([matrix for current, matrix in ours if current.all()]),
    }
    following, market = np.expm1(returns[rows + 1])[whole], panel.tickers.index(_MARKET)
    table, hedged = [[f"{name} ({whole.sum():,} days)", *_HEADER]], []
    for method, matrices in methods.items():
        least = np.array([minimum_variance_weights(matrix) for matrix in matrices])
        realized = np.sqrt(_YEAR * np.mean((least * following).sum(axis=1) ** 2))
        promised = np.sqrt(_YEAR * np.einsum("ti,tij,tj->t", least, matrices, least).mean())
        betas = matrices[:, market] / matrices[:, market, [market]]
        changes = np.delete(np.abs(betas[_MONTH:] - betas[:-_MONTH]), market, axis=1)
        hedged.append(np.mean((following - betas * following[:, [market]]) ** 2))
        cells = (
            f"{promised / realized:.3f}",
            f"{changes.mean():.3f}",
            f"{hedged[-1] / hedged[0]:.3f}",
        )
        table.append([method, f"{realized:.2%}", *cells])
    return table


def tables() -> Iterator[Table]:
    books = {
        "15 stocks' daily prices": equal_weights(adjusted("open", "high", "low", "close")),
        "Five stocks' bars, 2008-15": equal_weights(bars("five_stocks_2008")),
        "Five stocks' bars, 2018-21": equal_weights(bars("five_stocks")),
    }
    for name, book in books.items():
        yield name, scores(book.panel, name)
    header = ["Exceeded", "Equal weights, long", "Every other holding short"]
    yield "books", [header, *(exceedances(book, name) for name, book in books.items())]
