"""Volatility from B3's trades, bars and daily prices. See docs/python.md.

Importing this costs nothing: each function loads its libraries when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from b3vol.errors import DataWarning, InputError

if TYPE_CHECKING:
    from b3vol.api.covariances import covariance
    from b3vol.api.forecasts import forecast
    from b3vol.api.measuring import measure, spot
    from b3vol.api.reading import read

__all__ = ["DataWarning", "InputError", "covariance", "forecast", "measure", "read", "spot"]
_HOMES = {
    "read": "reading",
    "measure": "measuring",
    "spot": "measuring",
    "forecast": "forecasts",
    "covariance": "covariances",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.api.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
