"""Fukui's (2000) search for outliers, which sweeps the series until it finds no more."""

from dataclasses import dataclass, field, replace

import numpy as np

from b3vol.common.arrays import Floats
from b3vol.errors import check_choice
from b3vol.models.sv.outliers import Outlier
from b3vol.models.sv.qml import CRITERIA, Criterion, SvFit, penalty, refit
from b3vol.models.sv.residuals import auxiliary_residuals

MODELS = {"io": ("IO",), "ao": ("AO",), "both": ("AO", "IO")}


@dataclass(frozen=True)
class Trial:
    """One of `MODELS` at one date, with its `gain` in log-likelihood.

    `surplus` is the gain less the penalty. `positive` says that it and every size are above zero.
    """

    time: int
    model: str
    outliers: tuple[Outlier, ...]
    gain: float
    surplus: float
    positive: bool
    fit: SvFit | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class Sweep:
    """One pass over the series: the fit it started from, its trials, and the outliers it found."""

    fit: SvFit
    trials: list[Trial]
    found: list[Outlier]


def try_outliers(fit: SvFit, time: int, model: str) -> Trial:
    """Fit all parameters again with these outliers. The gain is NaN if that does not converge."""
    check_choice("model of outliers", model, MODELS)
    outliers = tuple(Outlier(time, kind) for kind in MODELS[model])  # type: ignore[arg-type]
    other = refit(fit, outliers)
    gain = other.log_likelihood - fit.log_likelihood if other.convergence != "none" else np.nan
    return Trial(time, model, outliers, gain, *_judge(other, outliers, gain, "modified BIC"), other)


def _judge(
    fit: SvFit, outliers: tuple[Outlier, ...], gain: float, criterion: Criterion
) -> tuple[float, bool]:
    """A trial's `surplus` and `positive` under this criterion."""
    surplus = gain - penalty(outliers, fit.count, criterion)
    return surplus, surplus > 0 and all(fit.sizes[outlier] > 0 for outlier in outliers)


def sweep_once(fit: SvFit, returns: Floats, cutoff: float = 2.0, neighbourhood: int = 20) -> Sweep:
    """Try outliers on each day with a residual beyond `cutoff`, and select among the trials."""
    residuals = auxiliary_residuals(fit.states(), returns)
    io, ao = residuals.structural > cutoff, np.abs(residuals.irregular) > cutoff
    trials = []
    for time in np.flatnonzero((io | ao) & ~np.isnan(fit.y)).tolist():
        # An IO on the first day is the starting state, and on the last day it is an AO.
        free = {"AO", "IO"} if 0 < time < len(returns) - 1 else {"AO"}
        free -= {kind for when, kind in fit.outliers if when == time}
        trials += [
            try_outliers(fit, time, model)
            for model, screened in (("io", io[time]), ("ao", ao[time]), ("both", True))
            if screened and free.issuperset(MODELS[model])
        ]
    return Sweep(fit, trials, select(trials, neighbourhood))


def select(trials: list[Trial], neighbourhood: int) -> list[Outlier]:
    """Accept the trials that raise the BIC with positive sizes, best first, one to a date.

    Neighbouring dates all gain from the same IO, so one within `neighbourhood` days of an accepted
    one waits for the next sweep.
    """
    found: list[Outlier] = []
    for trial in sorted((t for t in trials if t.positive), key=lambda t: -t.surplus):
        taken = any(
            when == trial.time
            or (kind == "IO" and trial.model != "ao" and abs(when - trial.time) <= neighbourhood)
            for when, kind in found
        )
        if not taken:
            found += trial.outliers
    return sorted(found)


def select_by(sweep: Sweep, criterion: Criterion, neighbourhood: int) -> list[Outlier]:
    """Select among a sweep's trials by another criterion.

    Parameters
    ----------
    sweep : Sweep
    criterion : {"modified BIC", "BIC", "AIC"}
    neighbourhood : int, in days, as in `sweep_all`

    Returns
    -------
    list of Outlier

    Raises
    ------
    ValueError
        If the criterion is unknown.

    Examples
    --------
    >>> from b3vol.models.sv.qml import fit_sv
    >>> returns = np.random.default_rng(1).normal(size=300) * np.repeat([1, 9, 3, 1], 75)
    >>> select_by(sweep_once(fit_sv(returns), returns), "BIC", 20)
    [Outlier(time=75, kind='IO')]
    """
    check_choice("criterion", criterion, CRITERIA)
    trials = []
    for trial in sweep.trials:
        if trial.fit:
            surplus, positive = _judge(trial.fit, trial.outliers, trial.gain, criterion)
            trials.append(replace(trial, surplus=surplus, positive=positive))
    return select(trials, neighbourhood)


def sweep_all(
    fit: SvFit, returns: Floats, cutoff: float = 2.0, neighbourhood: int = 20, most_sweeps: int = 30
) -> list[Sweep]:
    """Sweep for outliers, add those found to the model, and repeat until there are none.

    Parameters
    ----------
    fit, returns : SvFit, and the array of returns that it was fitted to
    cutoff : float
        A day is tried if an auxiliary residual exceeds this many standard deviations.
    neighbourhood : int
        An IO within this many days of one just accepted waits for the next sweep.
    most_sweeps : int

    Returns
    -------
    list of Sweep
        The last holds the final fit, and has found nothing unless `most_sweeps` cut it off.

    Examples
    --------
    >>> from b3vol.models.sv.qml import fit_sv
    >>> returns = np.random.default_rng(1).normal(size=300) * np.repeat([1, 9, 3, 1], 75)
    >>> sweep_all(fit_sv(returns), returns, cutoff=3)[0].found
    [Outlier(time=75, kind='IO'), Outlier(time=77, kind='AO'), Outlier(time=95, kind='AO')]
    """
    sweeps = [sweep_once(fit, returns, cutoff, neighbourhood)]
    while sweeps[-1].found and len(sweeps) < most_sweeps:
        fit = refit(fit, sweeps[-1].found)
        sweeps.append(sweep_once(fit, returns, cutoff, neighbourhood))
    return sweeps
