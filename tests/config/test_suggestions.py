"""The settings that `b3vol init` suggests for data that is coarser or thinner than a paper's."""

from b3vol.settings.study import Sample


def test_bars_grow_to_the_next_multiple_of_the_datas_own():
    suggested = [Sample("bars", 400, 28, own).bars(15) for own in (0, 5, 10, 60)]
    assert suggested == [{}, {}, {"bars": {"minutes": 20}}, {"bars": {"minutes": 60}}]


def test_the_slow_scale_fits_ten_times_into_half_a_usual_day():
    assert Sample("trades", 5, 2000).two_scale() == {"rrtscov": {"slow": 100}}
    assert Sample("trades", 5, 6000).two_scale() == {}
