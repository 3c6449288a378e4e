"""The paper's tests, and the paired one, on simulated series that do not differ."""

from contextlib import suppress
from itertools import combinations

import numpy as np

from b3vol.common.arrays import Floats, Mask
from b3vol.common.seeds import stream
from b3vol.data.days import Day
from b3vol.data.simulation.market import independent_days
from b3vol.data.variants import VARIANTS
from b3vol.errors import NotEstimable
from b3vol.estimators import rrtscov
from b3vol.inference.classical import f_test, goodness_of_fit
from b3vol.inference.effects import from_influence
from b3vol.inference.paired import mean_test
from b3vol.papers.araujo2015.settings import Settings
from b3vol.report.significance import rejection_rates
from b3vol.settings.market import Market
from b3vol.stages.clean import placebo_filter, variant_of
from b3vol.stages.frames import Frames, Inputs

_STUDIES = 1000
_DAYS_PER_STUDY = 535
_PERSISTENT = "116 days whose differences persist"


def run(inputs: Inputs, study: Settings) -> Frames:
    rng = stream(study.seed or 0, "null", "araujo2015")
    market = Market(seed=study.seed, log_variance_deviation=0)
    # The axes are the day, the placebo filter, the window, and (estimate, number of trades).
    pool = np.array(
        [
            [_windows(placebo_filter(day, rng), study.edge_minutes) for _placebo in range(2)]
            for _, day in independent_days(market, "null", study.null_days)
        ]
    )

    def rejects(a: Floats, b: Floats) -> Mask:
        p_values = f_test(a[..., 0], a[..., 1], b[..., 0], b[..., 1], study.alternative)
        return p_values < study.significance

    whole = pool[:, :, 0]
    significant = np.stack(
        [rejects(pool[:, :, i], pool[:, :, j]) for i, j in combinations(range(4), 2)], -1
    )
    log_ratios = np.log(whole[:, 0, 0] / whole[:, 1, 0])
    chi_square = []
    for _ in range(_STUDIES):
        days = rng.integers(len(pool), size=_DAYS_PER_STUDY)
        side = rng.integers(2, size=_DAYS_PER_STUDY)
        with suppress(NotEstimable):
            counts = significant[days, side].sum(0), significant[days, 1 - side].sum(0)
            chi_square.append(goodness_of_fit(*counts, study.degrees).p_value < study.significance)
    paired, pooled = _across_days(log_ratios, study.significance, rng)
    two_days = rejects(whole[1:, 0], whole[:-1, 0])
    outcomes: dict[tuple[str, str], Mask | list[bool]] = {
        ("daily F test", "two days with the same true variance"): two_days,
        ("daily F test", "one day under two placebo filters"): rejects(whole[:, 0], whole[:, 1]),
        ("chi-square test of H02", "535 days under two placebo filters"): chi_square,
        ("paired test", _PERSISTENT): paired,
        ("interval of the claims", _PERSISTENT): pooled,
    }
    return {"false_rejections": rejection_rates(outcomes)}


def _across_days(
    log_ratios: Floats, significance: float, rng: np.random.Generator
) -> tuple[list[bool], list[bool]]:
    """Whether the paired test, and the claims' interval, reject in each simulated study.

    Independent days would be too easy a case, so five tickers share an AR(1) effect of mean zero.
    """
    noise = log_ratios - log_ratios.mean()
    shocks = noise.std() * rng.standard_normal((_STUDIES, 116 + 20))
    for day in range(1, shocks.shape[1]):
        shocks[:, day] += 0.5 * shocks[:, day - 1]
    paired, pooled = [], []
    for effect in shocks[:, 20:]:
        days = effect + rng.choice(noise, (5, len(effect)))
        paired.append(mean_test(days[0]).p_value < significance)
        # Pooling is by the day, so the tickers' mean stands for all five.
        found = from_influence(days.mean(), days.mean(0) / len(effect), np.arange(len(effect)))
        pooled.append(found.p_value() < significance)
    return paired, pooled


def _windows(day: Day, edge_minutes: float) -> list[tuple[float, int]]:
    cuts = (variant_of(day, variant, edge_minutes) for variant in VARIANTS[:4])
    return [(rrtscov(cut["seconds"], cut["price"]), len(cut)) for cut in cuts]
