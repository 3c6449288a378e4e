"""The AR(1) stochastic volatility model, with outliers (Fukui, 2000).

    ln r_t^2 = alpha + h_t + xi_t,    h_t = gamma h_t-1 + eta_t,    Var(eta) = variance

xi is a centred log chi-square. An additive outlier (AO) moves one observation; an innovation
outlier (IO) moves h and decays with it.
"""

import math

NOISE_MEAN = -1.2703628454614782
NOISE_VARIANCE = math.pi**2 / 2
