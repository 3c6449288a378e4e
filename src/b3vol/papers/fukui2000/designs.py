"""The thesis's simulation designs."""

from typing import NamedTuple

from b3vol.models.sv.outliers import Outlier


class Design(NamedTuple):
    """The log variance's persistence, and the deviation of its shocks."""

    gamma: float
    deviation: float


DESIGNS = {"theta1": Design(0.98, 0.12), "theta2": Design(0.95, 0.20), "theta3": Design(0.90, 0.30)}
ESTIMATION_DESIGNS = [(name, length) for name in ("theta1", "theta2") for length in (1000, 2000)]
THESIS_REPLICATIONS = {"estimation": 1000, "residuals": 3000}
LENGTH = 1000
EXAMPLE_ALPHA = -9.0
# The thesis counts days from 1.
EXAMPLE_OUTLIERS = {Outlier(249, "AO"): 4.447, Outlier(499, "IO"): 3.0, Outlier(749, "AO"): 4.560}
