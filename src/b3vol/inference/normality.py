"""Tests of normality."""

from scipy import stats
from statsmodels.stats.diagnostic import lilliefors

from b3vol.common.arrays import Floats
from b3vol.common.checks import checked_series


def normality(values: Floats) -> dict[str, float]:
    """Run Jarque-Bera, Kolmogorov-Smirnov against N(0, 1), and Lilliefors against any normal."""
    values = checked_series(values, 8)
    jarque_bera = stats.jarque_bera(values)
    return {
        "jarque_bera": float(jarque_bera.statistic),
        "p_value": float(jarque_bera.pvalue),
        "ks_p": float(stats.kstest(values, "norm").pvalue),
        "lilliefors_p": float(lilliefors(values)[1]),
    }
