import numpy as np
import pytest

from b3vol.inference.effects import pooled_mean, pooled_ratio
from b3vol.inference.nested import clark_west
from b3vol.papers.alves2018.regressions import expanding_fits

DAYS = np.tile(np.arange(380), 3)


def forecasts(rng, slope):
    """Three tickers that move together, fitted every 22 days from day 250 as in Alves's study."""
    noise, own, added = 0.8 * rng.standard_normal((3, 1, 630)) + 0.6 * rng.normal(size=(3, 3, 630))
    target = 0.5 * own + slope * added + noise
    fitted = [
        [
            expanding_fits(y, np.column_stack(x), 250, 22)[0]
            for y, *x in zip(target, *regressors, strict=True)
        ]
        for regressors in ([own], [own, added])
    ]
    return target[:, 250:].ravel(), *map(np.concatenate, fitted)


def rejections(slope, count):
    rng, p_values = np.random.default_rng(1), []
    for _ in range(count):
        target, small, large = forecasts(rng, slope)
        gain = pooled_mean((target - small) ** 2 - (target - large) ** 2, DAYS)
        plain = gain.p_value() / 2 if gain.estimate > 0 else 1
        p_values.append((clark_west(target, small, large, DAYS)[1], plain))
    print(
        f"slope {slope}, Clark-West and plain:", rates := np.mean(np.less(p_values, 0.05), axis=0)
    )
    return rates


def test_clark_west_keeps_its_size_and_has_more_power_than_a_plain_comparison():
    assert 0.005 <= rejections(0, 120)[0] < 0.08
    adjusted, plain = rejections(0.15, 30)
    assert adjusted > 0.7 and adjusted > plain + 0.2


def test_clark_west_is_the_t_of_the_adjusted_losses_and_copies_add_nothing():
    target, small, large = forecasts(np.random.default_rng(2), 0.2)
    adjusted = (target - small) ** 2 - (target - large) ** 2 + (small - large) ** 2
    daily = adjusted.reshape(3, -1).mean(axis=0)
    cosines = np.cos(np.pi * np.outer(np.arange(1, 21), np.arange(380) + 0.5) / 380) @ daily
    t = daily.mean() / np.sqrt(2 * np.mean(cosines**2)) * 380
    copies = (np.tile(values, 2) for values in (target, small, large, DAYS))
    assert clark_west(target, small, large, DAYS)[0] == pytest.approx(t)
    assert clark_west(*copies)[0] == pytest.approx(t)
    assert np.isnan(clark_west(target, small, small, DAYS)).all()


def test_the_limits_of_the_loss_ratio_are_where_the_test_of_the_difference_turns():
    rng = np.random.default_rng(3)
    base = rng.lognormal(0, 1.5, len(DAYS))
    loss = base**0.8 * rng.lognormal(0, 0.3, len(DAYS))
    ratio = pooled_ratio(loss, base, DAYS)
    assert ratio.estimate == pytest.approx(loss.sum() / base.sum())
    for limit in (ratio.lower, ratio.upper):
        assert pooled_mean(loss - limit * base, DAYS).p_value() == pytest.approx(0.05)
    assert np.isnan(pooled_ratio([], [], []).estimate)
