"""Outliers, and what they add to ln r^2."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.errors import check_choice

KINDS = ("AO", "IO")


class Outlier(NamedTuple):
    """An additive (AO) or innovation (IO) outlier, at a position in the series."""

    time: int
    kind: Literal["AO", "IO"]


def effects(sizes: Mapping[Outlier, float], kind: str, gamma: float, length: int) -> Floats:
    """The sum of one kind's effects on each day. An IO at t adds gamma^(s - t) from s = t on."""
    total = np.zeros(length)
    for outlier, size in sizes.items():
        check_choice("kind of outlier", outlier.kind, KINDS)
        if outlier.kind == kind and outlier.time < length:
            days = length - outlier.time if kind == "IO" else 1
            total[outlier.time : outlier.time + days] += size * gamma ** np.arange(days)
    return total
