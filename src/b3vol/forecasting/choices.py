"""The defaults and choices of a forecast. The settings import this, so it loads no model."""

from typing import Literal, get_args

HORIZONS = (1, 5, 22)
WINDOW = 300
InsanityFilter = Literal["yesterday", "mean", "mean_if_low", "clip", "positive"]
INSANITY_FILTERS: tuple[InsanityFilter, ...] = get_args(InsanityFilter)
# The default models, for trades or bars and for daily prices. docs/methods/risk.md says why.
INTRADAY_MODEL, DAILY_MODEL = "long_memory", "tarch"
