"""What a forecast may be asked for. The settings read this, so it loads no model."""

from typing import Literal, get_args

HORIZONS = (1, 5, 22)
WINDOW = 300
WildRule = Literal["yesterday", "mean", "mean_if_low", "clip", "positive"]
WILD_RULES: tuple[WildRule, ...] = get_args(WildRule)
# What the contest supports, from trades or bars and from daily prices.
INTRADAY_MODEL, DAILY_MODEL = "long_memory", "tarch"
