from types import SimpleNamespace

import numpy as np
import pandas as pd

from b3vol.data.simulation.market import independent_days
from b3vol.data.variants import TREATED
from b3vol.report.claims import HOLDS
from b3vol.settings.market import Market
from b3vol.studies.recipes import observed
from b3vol.studies.recipes.claims import experiment_claims, pattern_claim
from b3vol.studies.recipes.experiment import RECIPE
from b3vol.studies.recipes.settings import Settings


def test_a_longer_fast_scale_removes_the_bias_of_autocorrelated_noise():
    market = Market(seed=1, spread_ticks=4, jumps_per_day=0)
    states, days = zip(*independent_days(market, "test", 4), strict=True)
    study = Settings(paper="recipes", signature_seconds=[300])
    measures = observed.run(SimpleNamespace(days=lambda stage: days), study)["measures"]
    ratios = measures[["rrtscov", "rrtscov_j10"]].div([s.variance for s in states], axis=0).mean()
    assert ratios.rrtscov > 1.3 and abs(ratios.rrtscov_j10 - 1) < 0.15


def test_the_best_of_many_equal_recipes_is_not_flattered():
    rng = np.random.default_rng(1)
    recipes = [(TREATED, "tick", "tick", f"e{i}") for i in range(40)]
    recipes.append((TREATED, "interval", "mean", "rcov"))
    index = pd.MultiIndex.from_product([[0], [0.0], range(60)], names=["spread", "jumps", "day"])
    columns = pd.MultiIndex.from_tuples(recipes, names=RECIPE)
    verdicts = []
    for _ in range(20):
        errors = pd.DataFrame(rng.standard_normal((60, 41)), index, columns).stack(RECIPE)
        verdicts.append(experiment_claims(errors.rename("error").reset_index())[0].verdict)
    assert verdicts.count(HOLDS) <= 2


def test_the_first_hours_variance_is_set_against_the_days_mean():
    minutes = 7.5 + 15 * np.arange(8)
    pattern = pd.DataFrame({"minutes": minutes, "share": [20.0] * 4 + [5.0] * 4})
    claim = pattern_claim(pattern.assign(ticker="A", day="2014-05-08"), Settings(paper="recipes"))
    assert claim.effect.estimate == 20 / 12.5
