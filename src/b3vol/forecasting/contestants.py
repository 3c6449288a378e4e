"""Every forecasting model, declared once. The settings' choices and the labels follow."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any


@dataclass(frozen=True)
class Contestant:
    """`fitter` names a function of `b3vol.forecasting.fitters`, which takes `options` too.

    By name, so that checking a configuration loads no model.
    """

    label: str
    fitter: str
    options: tuple[Any, ...] = ()
    sees_only_returns: bool = False

    def fit(self, window: Any) -> Callable[[Any], Any]:
        return getattr(import_module("b3vol.forecasting.fitters"), self.fitter)(
            window, *self.options
        )


CONTESTANTS = {
    "ewma": Contestant("EWMA", "ewma", sees_only_returns=True),
    "garch": Contestant("GARCH", "garch", ("garch",), True),
    "tarch": Contestant("TARCH", "garch", ("tarch",), True),
    "egarch": Contestant("EGARCH", "garch", ("egarch",), True),
    "sv": Contestant("SV", "sv", sees_only_returns=True),
    "long_memory": Contestant("Long-memory SV", "long_memory"),
    "har": Contestant("HAR", "har"),
    "log_har": Contestant("log-HAR", "log_har"),
    "har_j": Contestant("HAR-J", "har", ("bipower",)),
    "harq": Contestant("HARQ", "har", ("quarticity",)),
    "realized_garch": Contestant("Realized GARCH", "realized_garch"),
}
RETURN_MODELS = [name for name, model in CONTESTANTS.items() if model.sees_only_returns]
