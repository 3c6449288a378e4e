"""A split or a dividend counts once, whatever the prices are adjusted for and are said to be."""

from datetime import date

import numpy as np
import pytest

from b3vol.common.warning_log import WarningLog
from b3vol.data.actions import Action, Actions
from b3vol.data.gaps import overnight_gaps
from b3vol.data.hours import trading_days

DAYS = trading_days(date(2024, 1, 1), date(2024, 6, 30))
RETURNS = np.random.default_rng(1).normal(0, 0.01, len(DAYS))
DIVIDEND_DAY, SPLIT_DAY, YIELD = 30, 80, 0.05


def judged(closes, said, actions):
    warnings = WarningLog()
    prices = np.full(len(closes), np.nan), closes
    return overnight_gaps(
        "A", DAYS, prices, [said], Actions("a", {"A": actions}), warnings
    ), warnings


@pytest.mark.parametrize("ratio", [1.1, 2, 0.1])
@pytest.mark.parametrize(
    ("adjusted_for", "said"),
    [
        *((state, state) for state in ("nothing", "splits", "everything")),
        ("nothing", ""),
        ("splits", ""),
        ("nothing", "everything"),
    ],
)
def test_the_corrected_gaps_are_the_holders_returns(ratio, adjusted_for, said):
    position = np.arange(len(DAYS))
    closes = {"everything": 20 * np.exp(RETURNS.cumsum())}
    closes["splits"] = closes["everything"] / np.where(position < DIVIDEND_DAY, 1 - YIELD, 1)
    closes["nothing"] = closes["splits"] * np.where(position < SPLIT_DAY, ratio, 1)
    dividend = YIELD * closes["nothing"][DIVIDEND_DAY - 1]
    actions = [Action(DAYS[DIVIDEND_DAY], dividend, 1), Action(DAYS[SPLIT_DAY], 0, ratio)]
    gaps, warnings = judged(closes[adjusted_for], said, actions)
    np.testing.assert_allclose(gaps.sizes[1:], RETURNS[1:], atol=1e-12)
    assert bool(warnings.entries) == (adjusted_for != "nothing" or said == "everything")


def test_a_crash_is_large_until_an_action_confirms_it():
    closes = 20 * np.exp(RETURNS.cumsum()) * np.where(np.arange(len(DAYS)) < SPLIT_DAY, 1, 0.5)
    assert np.flatnonzero(judged(closes, "", [])[0].large).tolist() == [SPLIT_DAY]
    assert not judged(closes, "", [Action(DAYS[SPLIT_DAY], 0, 1)])[0].large.any()
