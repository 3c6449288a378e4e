"""A released name of `arfima.select_arfima`."""

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.models.arfima import ArfimaFit, select_arfima
from b3vol.models.search import Peak


class QuickArfimaFit(ArfimaFit):
    @property
    def peak(self) -> Peak:
        point = np.array([self.model.d, sum(self.model.ar)])
        return Peak(point, float(np.log(self.variance)), self.bounds, point)


def fit_quick_arfima(series: Floats) -> QuickArfimaFit:
    """Deprecated alias of `select_arfima(series, most_p=1, most_q=0)`."""
    return QuickArfimaFit(**vars(select_arfima(series, most_p=1, most_q=0)))
