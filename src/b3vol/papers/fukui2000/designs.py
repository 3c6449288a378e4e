"""The thesis's simulation designs."""

from b3vol.models.sv.outliers import Outlier

# gamma, and the deviation of eta.
DESIGNS = {"theta1": (0.98, 0.12), "theta2": (0.95, 0.20), "theta3": (0.90, 0.30)}
ESTIMATION_DESIGNS = [(name, length) for name in ("theta1", "theta2") for length in (1000, 2000)]
THESIS_REPLICATIONS = {"estimation": 1000, "residuals": 3000}
LENGTH = 1000
EXAMPLE_ALPHA = -9.0
# The thesis counts days from 1.
EXAMPLE_OUTLIERS = {Outlier(249, "AO"): 4.447, Outlier(499, "IO"): 3.0, Outlier(749, "AO"): 4.560}
