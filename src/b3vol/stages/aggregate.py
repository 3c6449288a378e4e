"""A cleaned day's prices on the clock grid, under every variant, scheme and rule."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from b3vol.data.days import Day
from b3vol.data.variants import VARIANTS
from b3vol.sampling import RULES, SCHEMES, aggregate, clock_marks
from b3vol.stages.clean import variant_of


def grid_prices(day: Day, variants: Sequence[str], minutes: float, edge_minutes: float) -> Day:
    """Return a row for each variant, scheme and mark, with a column of prices for each rule.

    `variant` and `scheme` are positions in VARIANTS and SCHEMES.
    """
    parts = []
    for variant in variants:
        trades = variant_of(day, variant, edge_minutes)
        if not len(trades):
            continue
        marks = clock_marks(trades.open, trades.close, minutes * 60)
        for scheme in SCHEMES:
            grid = aggregate(trades["seconds"], trades["price"], trades["quantity"], marks, scheme)
            codes = {"variant": VARIANTS.index(variant), "scheme": SCHEMES.index(scheme)}
            labels = {name: np.full(len(marks), code) for name, code in codes.items()}
            parts.append({"seconds": marks, **labels, "trades": grid.trades, **grid.prices})
    names = ("seconds", "variant", "scheme", "trades", *RULES)
    return replace(day, columns={name: np.concatenate([p[name] for p in parts]) for name in names})


def grid_returns(prices: Day, variant: str, scheme: str, rule: str) -> np.ndarray:
    rows = prices["variant"] == VARIANTS.index(variant)
    rows &= prices["scheme"] == SCHEMES.index(scheme)
    return np.diff(np.log(prices[rule][rows]))
