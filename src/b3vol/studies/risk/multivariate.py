"""How the tickers move together: correlations, betas, and the risk of portfolios."""

import numpy as np
import pandas as pd

from b3vol.common.warning_log import WarningLog
from b3vol.data.tickers import canonical
from b3vol.errors import NotEstimable
from b3vol.estimators.matrices.algebra import correlations, minimum_variance_weights
from b3vol.forecasting.covariance import covariance_forecasts
from b3vol.forecasting.tails import WARM_UP
from b3vol.stages.books import Book, matched
from b3vol.stages.daily_table import day_rows
from b3vol.stages.frames import Frames, Inputs
from b3vol.stages.histories import (
    FORECAST_COLUMNS,
    histories,
    history_measures,
    labelled,
    method_for,
)
from b3vol.stages.overnight import Links
from b3vol.studies.risk.settings import PORTFOLIO, Settings
from b3vol.studies.risk.univariate import PAST_COLUMNS, problems_table

_INDICES = ("IBOV", "BOVA11")


def run(inputs: Inputs, study: Settings) -> Frames:
    kind, links = next(inputs.days("clean")).kind, Links(inputs.calendar, inputs.actions)
    method = method_for(kind, study, "the study of risk")
    names = history_measures(kind, method.model)
    # The univariate analysis warns about each ticker's rolls, gaps and splits already.
    ignored, warnings = WarningLog(), WarningLog()
    rows = day_rows(inputs.days_by_ticker("clean"), study.minutes, names, ignored)
    series = dict(histories(rows, names, links, ignored))
    tickers = list(series)
    index = next((ticker for ticker in tickers if canonical(ticker) in _INDICES), tickers[0])
    (market,) = matched({study.market or index: 1}, tickers, "market")
    weights = matched(study.weights, tickers, "weights")
    if len(tickers) < 2:
        return {}

    def book_of(positions: dict[str, float]) -> Book:
        settings = study.smoothing, study.refit_days
        return Book(positions, series, method, links, rows.day.max(), *settings, form=".1%")

    frames: Frames = {}
    try:
        everything = book_of(dict.fromkeys(tickers, 1 / len(tickers)))
        frames |= _through_time(everything, tickers.index(market))
        frames |= _today(everything)
        book = book_of(weights) if weights else everything
        holdings, total = book.latest()
        frames["holdings"] = _with_shares(frames["holdings"], holdings[holdings.horizon == 1])
        frames["forecast"] = labelled(total, PORTFOLIO, method, links)[FORECAST_COLUMNS]
        frames["past"] = book.past().assign(ticker=PORTFOLIO)[PAST_COLUMNS]
    except NotEstimable as reason:
        warnings.add(
            PORTFOLIO, f"no {'backtest' if 'forecast' in frames else 'forecast'}: {reason}"
        )
    return {**frames, "problems": problems_table(warnings)}


def _through_time(book: Book, market: int) -> Frames:
    """Each day's betas and correlations, and the next day's returns of two portfolios.

    A day holds only the tickers that traded on it, so that no series outlives its data.
    """
    panel = book.panel
    rows = np.arange(WARM_UP, len(panel.days))
    traded = np.diff(panel.positions, axis=0, prepend=-1) > 0
    returns = np.expm1(np.nan_to_num(panel.held_returns))
    with_market, betas = (np.full(traded.shape, np.nan) for _ in range(2))
    means, trials = [], []
    matrices = covariance_forecasts(panel, rows, book.smoothing, book.method.horizons.index(1))
    for row, (current, matrix) in zip(rows, matrices, strict=True):
        live = current & traded[row] & (panel.counts[row] >= WARM_UP)
        if live.sum() < 2:
            continue
        matrix = matrix[np.ix_(live[current], live[current])]
        found = correlations(matrix)
        means.append((panel.days[row], found[~np.eye(len(found), dtype=bool)].mean()))
        if live[market]:
            place = live[:market].sum()
            with_market[row, live] = found[place]
            betas[row, live] = matrix[place] / matrix[place, place]
        if row + 1 < len(panel.days):
            following = returns[row + 1, live]
            least = minimum_variance_weights(matrix) @ following
            trials.append((panel.days[row + 1], least, following.mean()))
    if not means:
        return {}
    series = {
        "day": panel.days.repeat(len(panel.tickers)),
        "ticker": np.tile(panel.tickers, len(panel.days)),
        "market": panel.tickers[market],
        "correlation": with_market.ravel(),
        "beta": betas.ravel(),
    }
    return {
        "betas": pd.DataFrame(series).dropna(),
        "mean_correlation": pd.DataFrame(means, columns=["day", "correlation"]),
        "trials": pd.DataFrame(trials, columns=["day", "least_variance", "equal_weights"]),
    }


def _today(book: Book) -> Frames:
    """The latest covariances, and the weights of least variance. A ticker that is gone has NaN."""
    current, said = book.covariances()
    least = pd.Series(minimum_variance_weights(current.to_numpy()), current.index)
    tickers = said.ticker.to_numpy()
    matrix = current.reindex(index=tickers, columns=tickers).to_numpy()
    pairs = {
        "row": tickers.repeat(len(tickers)),
        "column": np.tile(tickers, len(tickers)),
        "covariance": matrix.ravel(),
        "correlation": correlations(matrix).ravel(),
        "note": said.note.to_numpy().repeat(len(tickers)),
    }
    holdings = said[["ticker"]].assign(least_variance_weight=said.ticker.map(least))
    return {"covariances": pd.DataFrame(pairs), "holdings": holdings}


def _with_shares(least: pd.DataFrame, holdings: pd.DataFrame) -> pd.DataFrame:
    """Add each ticker's weight, its share of the portfolio's value at risk, and its note."""
    shares = holdings.value_at_risk / (holdings.value_at_risk.sum() or np.nan)
    held = holdings.assign(weight=holdings.position, share_of_risk=shares)
    table = least.merge(held, "left", "ticker")
    table = table.fillna({"weight": 0.0, "share_of_risk": 0.0, "note": ""})
    return table[["ticker", "weight", "share_of_risk", "least_variance_weight", "note"]]
