"""The realized outlyingness-weighted covariance of Boudt, Croux and Laurent (2011)."""

import numpy as np

from b3vol.common.arrays import Floats, Ints
from b3vol.errors import NotEstimable

_SHARE = 0.75
_STARTS, _MOST_STEPS = 50, 30
_RETURNS_PER_ASSET = 5


def rowcov(returns: Floats, alpha: float = 0.001) -> Floats:
    """Compute c sum(kept r r') / share kept, keeping returns not far out on a robust covariance.

    An asset with half or more zero returns has no robust scale, so it does not decide what is kept.
    """
    from scipy.special import chdtr, chdtri

    moving = returns[:, np.mean(returns == 0, axis=0) < 0.5]
    count, assets = moving.shape
    if not assets:
        raise NotEstimable("over half of the returns are zero")
    if count < _RETURNS_PER_ASSET * assets:
        raise NotEstimable(
            f"{count} returns are too few for {assets} tickers, at {_RETURNS_PER_ASSET} each; "
            "take fewer `minutes`"
        )

    def consistency(share: float) -> float:
        return share / chdtr(assets + 2, chdtri(assets, 1 - share))

    try:
        central = moving[least_determinant_subset(moving)]
        scatter = consistency(_SHARE) * central.T @ central / len(central)
        outlyingness = np.sum(moving * np.linalg.solve(scatter, moving.T).T, axis=1)
    except np.linalg.LinAlgError:
        raise NotEstimable("the robust covariance is singular") from None
    kept = returns[outlyingness <= chdtri(assets, alpha)]
    return consistency(1 - alpha) * count / len(kept) * kept.T @ kept


def least_determinant_subset(values: Floats) -> Ints:
    """Find the three quarters of the rows whose covariance has the least determinant.

    It takes Rousseeuw and Van Driessen's (1999) concentration steps from fixed random starts.
    """
    count, assets = values.shape
    half = (count + assets + 1) // 2
    size = int(2 * half - count + 2 * (count - half) * _SHARE)
    values = values / values.std(axis=0)
    shuffled = np.random.default_rng(0).random((_STARTS, count)).argsort(axis=1)
    subsets = shuffled[:, : 2 * (assets + 1)]
    for _ in range(_MOST_STEPS):
        centres = values[subsets].mean(axis=1, keepdims=True)
        inside, centred = values[subsets] - centres, values - centres
        # Rounded prices can make a small start singular.
        scatters = inside.mT @ inside + 1e-9 * np.eye(assets)
        distances = np.sum(centred @ np.linalg.inv(scatters) * centred, axis=2)
        before = subsets
        subsets = np.sort(distances.argsort(axis=1)[:, :size], axis=1)
        if np.array_equal(before, subsets):
            break
    return subsets[np.linalg.slogdet(scatters)[1].argmin()]
