"""The thesis's model in statsmodels: the tests' reference and the benchmark's baseline."""

import numpy as np
from statsmodels.tsa.statespace.mlemodel import MLEModel

from b3vol.common.arrays import Floats


class StatsmodelsSv(MLEModel):
    """The states alpha and h start at zero with variance 1e6."""

    def __init__(self, y: Floats, stationary: bool = False) -> None:
        super().__init__(y, k_states=2, k_posdef=1)
        self.stationary = stationary
        self["design"], self["obs_cov"] = [[1.0, 1.0]], [[np.pi**2 / 2]]
        self["transition"], self["selection"] = np.eye(2), [[0.0], [1.0]]
        self.ssm.initialize_known(np.zeros(2), 1e6 * np.eye(2))

    @property
    def start_params(self) -> Floats:
        return np.array([0.95, 0.04])

    def transform_params(self, x: Floats) -> Floats:
        return np.array([x[0] / np.sqrt(1 + x[0] ** 2), np.exp(x[1])])

    def untransform_params(self, params: Floats) -> Floats:
        return np.array([params[0] / np.sqrt(1 - params[0] ** 2), np.log(params[1])])

    def update(self, params: Floats, **options: bool) -> None:
        gamma, variance = super().update(params, **options)
        self["transition", 1, 1], self["state_cov", 0, 0] = gamma, variance
        if self.stationary:
            self.ssm.initialize_known(np.zeros(2), np.diag([1e6, variance / (1 - gamma**2)]))
