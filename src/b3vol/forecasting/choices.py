"""The defaults and choices of a forecast. The settings import this, so it loads no model."""

from typing import Literal, get_args

HORIZONS = (1, 5, 22)
WINDOW = 300
WildRule = Literal["yesterday", "mean", "mean_if_low", "clip", "positive"]
WILD_RULES: tuple[WildRule, ...] = get_args(WildRule)
# The default models, for trades or bars and for daily prices. docs/methods/risk.md says why.
INTRADAY_MODEL, DAILY_MODEL = "long_memory", "tarch"
