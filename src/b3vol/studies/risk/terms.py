"""The model behind a ticker's forecast, term by term."""

from contextlib import suppress

import numpy as np
import pandas as pd

from b3vol.api.fitting import fitted
from b3vol.errors import NotEstimable
from b3vol.forecasting.blend import PARTS
from b3vol.forecasting.catalog import BLEND, RETURN_MODELS
from b3vol.forecasting.outlook import blend_of, has_returns, outlook
from b3vol.forecasting.risk_method import RiskMethod
from b3vol.forecasting.tails import degrees_of_freedom
from b3vol.stages.histories import whole_days
from b3vol.stages.overnight import Links

TERM_COLUMNS = ["ticker", "model", "term", "estimate", "standard_error", "weight"]
# The models whose parameters `b3vol.fit` gives, with its name for each.
_FITS = {name: name for name in (*RETURN_MODELS, "har", "log_har")} | {"long_memory": "arfima"}


def model_terms(days: pd.DataFrame, method: RiskMethod, links: Links) -> pd.DataFrame:
    days, rows = whole_days(days), []
    if method.model == BLEND:
        blend = blend_of(days, method)
        parts = zip(
            PARTS, np.sqrt(links.days_a_year * blend.means[-1]), blend.weights[-1], strict=False
        )
        rows += [(part, size, np.nan, weight) for part, size, weight in parts if weight > 0]
    elif method.model in _FITS:
        series = days.daily_return.dropna() if method.on_returns else days.rcov[days.rcov > 0]
        with suppress(NotEstimable):
            fit = fitted(series.tail(method.longest), _FITS[method.model])
            for name, estimate in fit.parameters.items():
                rows.append((name, estimate, fit.standard_errors[name], np.nan))
    if method.tails == "student" and has_returns(days):
        found = outlook(days, method)
        freedom = degrees_of_freedom(found.shocks, found.rows + 1).item()
        rows.append(("Tails, degrees of freedom", freedom, np.nan, np.nan))
    table = pd.DataFrame(rows, columns=TERM_COLUMNS[2:])
    return table.assign(ticker=days.ticker[0], model=method.model)[TERM_COLUMNS]
