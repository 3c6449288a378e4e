"""`python -m b3vol.precompile` compiles the kernels, by using each on made-up numbers.

It is optional. A kernel is otherwise compiled by the first job that needs it, or by several.
"""

import gc
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from b3vol.cleaning import brownlees_gallo
from b3vol.data.reading.layouts.neg_scanner import scan
from b3vol.data.reading.records import TRADE
from b3vol.estimators.matrices.trades import refresh_prices
from b3vol.models.arfima import select_arfima
from b3vol.models.garch import fit_garch
from b3vol.models.sv.exact import sweep_exact
from b3vol.models.sv.qml import fit_sv
from b3vol.models.sv.simulate import simulate_sv
from b3vol.sampling import aggregate


def _daily_models() -> None:
    returns, volatility = simulate_sv(np.random.default_rng(0), 500, 0.95, 0.3)
    fit_garch(returns, "garch").ahead(returns, 1)
    fit_garch(returns, "egarch").ahead(returns, 1)
    select_arfima(np.log(volatility), 1, 0).ahead(np.log(volatility), 1)


def _stochastic_volatility() -> None:
    returns, _ = simulate_sv(np.random.default_rng(0), 500, 0.95, 0.3)
    fit_sv(returns).states()
    sweep_exact(returns)


def _trades() -> None:
    times = np.arange(3000.0)
    prices = 30 + np.sin(times) / 100
    scan(np.frombuffer(b"\n", np.uint8), np.frombuffer(b"", np.uint8), np.empty(1, TRADE))
    brownlees_gallo(prices)
    aggregate(times, prices, prices, times[::300])
    refresh_prices([(times, prices)])


USES = (_daily_models, _trades, _stochastic_volatility)


def main() -> None:
    # The compiler makes very many objects, so garbage is collected less often.
    gc.set_threshold(200_000)
    with ProcessPoolExecutor(len(USES)) as pool:
        for started in [pool.submit(use) for use in USES]:
            started.result()


if __name__ == "__main__":
    main()
