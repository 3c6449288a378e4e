"""Volatility from B3's trades, bars and daily prices. See docs/python.md.

Importing this costs nothing: each function loads its libraries when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from b3vol.errors import DataWarning, InputError

if TYPE_CHECKING:
    from b3vol.door.forecasts import forecast
    from b3vol.door.matrices import covariance
    from b3vol.door.measuring import measure, spot
    from b3vol.door.rows import read

__all__ = ["DataWarning", "InputError", "covariance", "forecast", "measure", "read", "spot"]
_HOMES = {
    "read": "rows",
    "measure": "measuring",
    "spot": "measuring",
    "forecast": "forecasts",
    "covariance": "matrices",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.door.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
