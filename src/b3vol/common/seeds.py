"""Random streams that depend on what they are for, never on the order of the jobs."""

import hashlib

import numpy as np


def stream(seed: int, *labels: object) -> np.random.Generator:
    """Make the generator of one task, which the labels name, such as a ticker and a day."""
    digest = hashlib.sha256("\x1f".join(map(str, labels)).encode()).digest()
    return np.random.default_rng([seed, int.from_bytes(digest[:16])])
