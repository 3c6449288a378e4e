"""Tomorrow's risk at a glance, and then a card for each ticker with its history and its model."""

from typing import Any

import numpy as np
import pandas as pd

from b3vol.report.charts import Trace, time_chart
from b3vol.report.exhibits import Exhibits, Outlook
from b3vol.report.language import Language
from b3vol.report.pages import render

_FRONT_CARDS, _MOST_CARDS, _DAYS_SHOWN = 12, 51, 504
# A place in a ticker's history takes this many earlier forecasts.
_FEWEST_TO_RANK = 22


def outlook_pages(name: str, exhibits: Exhibits, language: Language) -> dict[str, Any]:
    """Render the `glance`, the first `cards`, and the `more_cards` that the front page leaves out.

    All are empty for a study without outlooks.
    """
    rows = [_row(f"{name}-ticker-{i}", own, language) for i, own in enumerate(exhibits.outlooks)]
    cards = [
        render("card.html", language, card=row | _card(own, language), **exhibits.facts)
        for row, own in zip(rows[:_MOST_CARDS], exhibits.outlooks, strict=False)
    ]
    facts = {"rows": rows, "linked": _FRONT_CARDS, **exhibits.facts}
    return {
        "glance": render("glance.html", language, **facts) if rows else "",
        "cards": "".join(cards[:_FRONT_CARDS]),
        "more_cards": "".join(cards[_FRONT_CARDS:]),
    }


def _row(anchor: str, own: Outlook, language: Language) -> dict[str, Any]:
    row = {"anchor": anchor, "ticker": language.lookup(own.ticker), "about": own.about}
    if own.ahead.empty:
        return row | {"tomorrow": None, "note": own.problem}
    tomorrow, earlier = own.ahead.iloc[0], own.past.volatility
    return row | {
        "tomorrow": tomorrow,
        "change": 100 * (tomorrow.volatility - earlier.iloc[-1]) if len(earlier) else None,
        "rank": (earlier < tomorrow.volatility).mean() if len(earlier) >= _FEWEST_TO_RANK else None,
        "note": language.doubts(tomorrow.note),
    }


def _card(own: Outlook, language: Language) -> dict[str, Any]:
    measured, tested = own.measured.dropna(), own.past.dropna(subset=["loss", "value_at_risk"])
    card: dict[str, Any] = {
        "history": _history(own, measured, language),
        "has_measured": len(measured) > 0,
        "ahead": list(own.ahead.itertuples()),
        "terms": list(own.terms.itertuples()),
        "backtest": None,
    }
    if len(tested):
        count = int((tested.loss > tested.value_at_risk).sum())
        card |= {"backtest": _backtest(tested.tail(_DAYS_SHOWN), language), "days": len(tested)}
        card |= {"count": count, "rate": count / len(tested)}
    return card


def _history(own: Outlook, measured: pd.Series, language: Language) -> dict[str, Any] | None:
    """Each forecast stands at the day that it was for, and those to come beyond the last day."""
    forecasts = pd.concat([own.past, own.ahead[:1]]).set_index("origin").volatility
    days = measured.index.union(forecasts.index)[-_DAYS_SHOWN:]
    if days.empty:
        return None
    places = np.arange(len(days))
    traces = [
        Trace("measured line", places.tolist(), (100 * measured.reindex(days)).tolist()),
        Trace("forecast line", (places + 1).tolist(), (100 * forecasts.reindex(days)).tolist()),
    ]
    if len(own.ahead):
        coming = days.searchsorted(own.ahead.origin.iloc[0])
        ahead = (coming + own.ahead.horizon).tolist(), (100 * own.ahead.volatility).tolist()
        traces += [Trace("coming line", *ahead), Trace("coming dots", *ahead)]
    return time_chart(traces, _dates(days), language)


def _backtest(rows: pd.DataFrame, language: Language) -> dict[str, Any]:
    places, gains = list(range(len(rows))), -100 * rows.loss
    beyond = rows.loss > rows.value_at_risk
    traces = [
        Trace("measured dots", places, gains.mask(beyond).tolist()),
        Trace("forecast line", places, (-100 * rows.value_at_risk).tolist()),
        Trace("beyond dots", places, gains.where(beyond).tolist()),
    ]
    return time_chart(traces, _dates(pd.Index(rows.origin)), language)


def _dates(days: pd.Index) -> dict[float, str]:
    places = (0, len(days) // 2, len(days) - 1) if len(days) > 100 else (0, len(days) - 1)
    return {place: days[place] for place in places}
