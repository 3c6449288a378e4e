"""The papers' five estimators, and those that a user would choose today."""

from collections.abc import Callable
from typing import Any

from b3vol.estimators import GRID_TERMS, TICK_ESTIMATORS
from b3vol.estimators.noise_robust import pre_averaged, realized_kernel, subsampled_rv, two_scale
from b3vol.estimators.realized import bipower

ON_GRID: dict[str, Callable[..., Any]] = {**GRID_TERMS, "bipower": bipower}
ON_TICKS: dict[str, Callable[..., Any]] = {
    **TICK_ESTIMATORS,
    "subsampled": subsampled_rv,
    "two_scale": two_scale,
    "kernel": realized_kernel,
    "pre_averaged": pre_averaged,
}
