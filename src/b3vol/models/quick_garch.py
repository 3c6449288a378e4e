"""A released name of `garch.fit_garch`."""

from b3vol.common.arrays import Floats
from b3vol.models.garch import GarchFit, Kind, fit_garch


class QuickGarchFit(GarchFit):
    @property
    def parameters(self) -> dict[str, float]:
        found = {name.removesuffix("[1]"): value for name, value in super().parameters.items()}
        return {name: found.get(name, 0) for name in ("omega", "alpha", "gamma", "beta")}


def fit_quick_garch(
    returns: Floats, kind: Kind = "garch", guess: GarchFit | None = None
) -> QuickGarchFit:
    """Deprecated alias of `fit_garch` at order (1, 1), whose parameters' names have no lags."""
    return QuickGarchFit(**vars(fit_garch(returns, kind, guess=guess)))
