"""A book of positions in some of a source's series: its risk, with the doubts about it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from b3vol.common.arrays import Ints
from b3vol.common.listing import listed
from b3vol.data.futures import contract_of
from b3vol.data.tickers import canonical
from b3vol.errors import InputError, NotEstimable
from b3vol.forecasting import notes
from b3vol.forecasting.book import BookRisk, book_risk
from b3vol.forecasting.covariance import covariance_forecasts
from b3vol.forecasting.outlook import has_returns
from b3vol.forecasting.panel import SMOOTHING, Panel, panel_of
from b3vol.forecasting.risk_forecast import sums_ahead, with_all_moves
from b3vol.forecasting.risk_method import YEAR_OF_RETURNS, RiskMethod
from b3vol.forecasting.tails import fewest_days
from b3vol.stages.histories import staleness, whole_days
from b3vol.stages.overnight import Links

_ENOUGH_DAYS = 100


def series_named(ticker: str, series: Iterable[str]) -> str | None:
    """Find a ticker among the series, however it is spelt. A future's contract finds its chain."""
    names = {canonical(name): name for name in series}
    contract = contract_of(ticker)
    return names.get(canonical(ticker)) or (contract and names.get(contract[0]))


def matched(positions: Mapping[str, float], series: list[str], key: str) -> dict[str, float]:
    """Rename the positions as the series are named, adding up those of one series."""
    found: dict[str, float] = {}
    for ticker, position in positions.items():
        if not (name := series_named(ticker, series)):
            raise InputError(f"{key}: {ticker} is not among the tickers: {listed(series, 20)}")
        found[name] = found.get(name, 0.0) + position
    return found


@dataclass
class Book:
    """Positions by series, with the `histories` of those series, for a reader on the day `as_of`.

    With `refit_days`, a named model is fitted at past origins too, as `past` needs. `form` writes a
    figure in a note.
    """

    positions: Mapping[str, float]
    histories: Mapping[str, pd.DataFrame]
    method: RiskMethod
    links: Links
    as_of: str
    smoothing: float = SMOOTHING
    refit_days: int | None = None
    form: str = ",.2f"

    def __post_init__(self) -> None:
        self._days = {ticker: whole_days(self.histories[ticker]) for ticker in self.positions}
        self._sizes = np.array(list(self.positions.values()), float)
        for ticker, days in self._days.items():
            if days.kind.iloc[0] == "variances" and not has_returns(days):
                raise NotEstimable(f"{ticker} has variances without returns")

    @cached_property
    def panel(self) -> Panel:
        return panel_of(self._days, self.method, self.refit_days)

    def latest(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Each holding's contributions at each horizon after the last day, and their totals."""
        panel, horizons = self.panel, self.method.horizons
        rows = np.array([len(panel.days) - 1])
        risk, said = self._risk(rows)
        said = notes.joined(self._staleness()[None, :, None], said)
        holdings = {
            "ticker": np.repeat(panel.tickers, len(horizons)),
            "horizon": np.tile(horizons, len(panel.tickers)),
            "origin": np.repeat([days.day.iloc[-1] for days in self._days.values()], len(horizons)),
            "position": self._sizes.repeat(len(horizons)),
            **{name: figures.ravel() for name, figures in vars(risk).items()},
            "note": said.ravel(),
        }
        return pd.DataFrame(holdings), self._totals(rows, risk, said)

    def covariances(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The current tickers' matrix at the shortest horizon, and a `note` for every `ticker`."""
        panel, rows = self.panel, np.array([len(self.panel.days) - 1])
        place = int(np.argmin(self.method.horizons))
        ((current, matrix),) = covariance_forecasts(panel, rows, self.smoothing, place)
        tickers = np.array(panel.tickers)[current].tolist()
        own = [
            notes.joined(self._notes(days, column, rows), notes.on_splits(days))[0]
            for column, days in enumerate(self._days.values())
        ]
        said = notes.joined(self._staleness(), np.array(own, object))
        return pd.DataFrame(matrix, tickers, tickers), pd.DataFrame(
            {"ticker": panel.tickers, "note": said}
        )

    def past(self) -> pd.DataFrame:
        """The totals after each past day, with the `loss` and `realized` variance that followed."""
        panel, method = self.panel, self.method
        first = max(_ENOUGH_DAYS, fewest_days(method.level, method.tails)) - 1
        rows = np.arange(first, len(panel.days) - 1)
        if not len(rows):
            raise NotEstimable(f"no day follows the {first + 1} that it needs")
        risk, said = self._risk(rows)
        for place, days in enumerate(self._days.values()):
            own_rows = panel.positions[rows, place]
            last = days.day.to_numpy()[own_rows]
            idle = notes.on_idle_days(last, panel.days[rows])
            for column, horizon in enumerate(method.horizons):
                on_loss = notes.on_losses(days, own_rows, horizon)
                said[:, place, column] = notes.joined(idle, said[:, place, column], on_loss)
            said[own_rows < 0, place] = notes.Doubt.NOT_LISTED
        held = np.where(panel.positions[rows] >= 0, self._sizes, 0)[:, None, :]
        gains = (held * np.expm1(sums_ahead(panel.held_returns, rows, method))).sum(axis=2)
        squares = (np.nan_to_num(panel.returns) @ self._sizes) ** 2
        realized = sums_ahead(squares, rows, method)
        return self._totals(rows, risk, said).assign(loss=-gains.ravel(), realized=realized.ravel())

    def _risk(self, rows: Ints) -> tuple[BookRisk, notes.Notes]:
        """The contributions after each row, and a note for each, shaped alike."""
        panel, method = self.panel, self.method
        risk = if_real = book_risk(panel, self._sizes, rows, method, self.smoothing)
        if any(days.left_out.any() for days in self._days.values()):
            real = {ticker: with_all_moves(days) for ticker, days in self._days.items()}
            other = panel_of(real, method, self.refit_days)
            if_real = book_risk(other, self._sizes, rows, method, self.smoothing)
        without, with_moves = risk.value_at_risk.sum(axis=1).T, if_real.value_at_risk.sum(axis=1).T
        said = np.empty(risk.variance.shape, object)
        for place, days in enumerate(self._days.values()):
            own_rows, own = panel.positions[rows, place], self._notes(days, place, rows)
            for h in range(len(method.horizons)):
                left_out = notes.on_left_out(days, own_rows, without[h], with_moves[h], self.form)
                said[:, place, h] = notes.joined(left_out, own)
        return risk, said

    def _notes(self, days: pd.DataFrame, place: int, rows: Ints) -> notes.Notes:
        enough = np.full(len(rows), YEAR_OF_RETURNS)
        if self.method.intraday:
            # Fewer days of realized variances will do, unless the others have over twice as many.
            enough = np.clip((rows + 1) // 2, _ENOUGH_DAYS, enough)
        return notes.joined(
            notes.on_short_history(self.panel.counts[rows, place] + 1, enough),
            self.panel.notes[rows, place],
            notes.on_recent_days(days, self.panel.positions[rows, place]),
        )

    def _staleness(self) -> notes.Notes:
        said = [
            staleness(self.histories[ticker], days.day.iloc[-1], self.links, self.as_of)
            for ticker, days in self._days.items()
        ]
        return np.array(said, object)

    def _totals(self, rows: Ints, risk: BookRisk, said: notes.Notes) -> pd.DataFrame:
        horizons = self.method.horizons
        by_row = said.transpose(0, 2, 1).reshape(-1, len(self._sizes))
        return pd.DataFrame(
            {
                "origin": self.panel.days[rows].repeat(len(horizons)),
                "horizon": np.tile(horizons, len(rows)),
                **{name: figures.sum(axis=1).ravel() for name, figures in vars(risk).items()},
                "note": [notes.of_holdings(self.panel.tickers, own) for own in by_row],
            }
        )
