"""Volatility from B3's trades, bars and daily prices.

read                 The rows of files or of a DataFrame that pass the checks.
measure              Each day's realized variance and other measures.
spot                 Volatility and jumps within the day.
covariance           Each day's covariances and correlations.
forecast             The coming days' variance, value at risk and expected shortfall.
backtest             Those forecasts at each past day, with the losses that followed.
forecast_covariance  The coming days' covariance matrix.
portfolio            A book's value at risk, and each holding's part in it.
fit                  One model of one series, with its parameters and their errors.

Each call loads its libraries when it is first used, so importing the package is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from b3vol.errors import DataWarning, InputError

if TYPE_CHECKING:
    from b3vol.api.covariances import covariance
    from b3vol.api.fitting import fit
    from b3vol.api.forecasts import backtest, forecast
    from b3vol.api.measuring import measure, spot
    from b3vol.api.portfolios import forecast_covariance, portfolio
    from b3vol.api.reading import read

__all__ = [
    "DataWarning",
    "InputError",
    "backtest",
    "covariance",
    "fit",
    "forecast",
    "forecast_covariance",
    "measure",
    "portfolio",
    "read",
    "spot",
]
_MODULES = {
    "read": "reading",
    "measure": "measuring",
    "spot": "measuring",
    "forecast": "forecasts",
    "backtest": "forecasts",
    "covariance": "covariances",
    "forecast_covariance": "portfolios",
    "portfolio": "portfolios",
    "fit": "fitting",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.api.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
