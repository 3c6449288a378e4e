"""Chapter 5 on one series of returns: the fit, the sweeps, and the fit with their outliers."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from b3vol.common.arrays import Floats
from b3vol.common.warning_log import WarningLog
from b3vol.errors import NotEstimable
from b3vol.models.sv.intervals import intervals
from b3vol.models.sv.outliers import Outlier
from b3vol.models.sv.qml import CRITERIA, SvFit, fit_sv, refit, volatility
from b3vol.models.sv.residuals import auxiliary_residuals, lomnicki, moving_average_root
from b3vol.models.sv.sweep import MODELS, Sweep, select_by, sweep_all
from b3vol.papers.fukui2000.settings import Settings
from b3vol.stages.frames import Frames

Z95 = 1.959964
GAIN_COLUMNS = ["day", *MODELS, "return_percent", "log_square"]
COUNT_COLUMNS = ["IOs", "AOs"]
SET_COLUMNS = ["fit", *COUNT_COLUMNS, "log_likelihood", *CRITERIA]


def apply_procedure(
    days: Sequence[str],
    raw: Floats,
    study: Settings,
    known: Sequence[Outlier],
    warnings: WarningLog,
) -> tuple[Frames, SvFit, SvFit]:
    """Fit and sweep one series. Returns the frames, the fit without outliers and the final fit."""
    returns = centred(raw, study)
    plain = fit_sv(returns, start=study.start_state, noise=study.noise_variance)
    if plain.convergence == "none":
        raise NotEstimable("the fit did not converge")
    first = refit(plain, known) if known else plain
    sweeps = sweep_all(first, returns, study.cutoff, study.neighbourhood)
    final = sweeps[-1].fit
    fits = {"plain": plain, "final": final}
    daily = {"day": days, "return": raw, "log_square": plain.y}
    for name, fit in fits.items():
        states = fit.states()
        residuals = auxiliary_residuals(states, returns)
        daily |= {f"{kind}_{name}": values for kind, values in vars(residuals).items()}
        daily[f"smoothed_{name}"] = volatility(states.smoothed)
        daily[f"filtered_{name}"] = volatility(states.filtered)
        if fit.at_boundary or fit.convergence == "none":
            where = "lies on the boundary" if fit.at_boundary else "did not converge"
            warnings.add(f"{name} fit", f"the estimate {where}")
    if failed := sum(np.isnan(trial.gain) for sweep in sweeps for trial in sweep.trials):
        warnings.add("sweep", f"{failed} trial fits did not converge, and were passed over")
    if sweeps[-1].found:
        warnings.add("sweep", f"still finding outliers after {len(sweeps)} sweeps")
    marks = [_kinds_at(time, final.outliers) for time in range(len(days))]
    chosen = [(c, *_counts(select_by(sweeps[0], c, study.neighbourhood))) for c in CRITERIA]
    gains = [_gains(sweep, days, raw).assign(sweep=n) for n, sweep in enumerate(sweeps, 1)]
    frames = {
        "daily": pd.DataFrame(daily).assign(outlier=marks),
        "estimates": pd.concat(estimates(fit, name, days, returns) for name, fit in fits.items()),
        "sets": outlier_sets(fits),
        "criteria": pd.DataFrame(chosen, columns=["criterion", *COUNT_COLUMNS]),
        "sweeps": pd.concat(gains),
    }
    return {name: frame.reset_index(drop=True) for name, frame in frames.items()}, plain, final


def centred(raw: Floats, study: Settings) -> Floats:
    return raw - np.nanmean(raw) if study.demean and np.isfinite(raw).any() else raw


def estimates(fit: SvFit, name: str, days: Sequence[str], returns: Floats) -> pd.DataFrame:
    """A row for each line of the thesis's tables of estimates, with its 95% limits."""
    limits: dict[str, tuple[float, float]] = {}
    with suppress(NotEstimable):
        limits = intervals(fit)
    sizes = {f"{kind} {days[time]}": size for (time, kind), size in fit.sizes.items()}
    linear = {"alpha": fit.alpha, **sizes}
    for (key, value), error in zip(linear.items(), fit.standard_errors, strict=True):
        limits[key] = value - Z95 * error, value + Z95 * error
    values = {**fit.parameters, **sizes, "log_likelihood": fit.log_likelihood, "bic": fit.bic}
    roots = {
        "irregular": 0.0,
        "structural": moving_average_root(fit.gamma, fit.variance, fit.noise),
    }
    residuals = auxiliary_residuals(fit.states(), returns)
    shapes = {kind: lomnicki(getattr(residuals, kind), root) for kind, root in roots.items()}
    for kind, shape in shapes.items():
        values |= {f"{kind}_{moment}": shape[moment] for moment in ("skewness", "kurtosis")}
    values |= {f"{kind} N": shape["N"] for kind, shape in shapes.items()}
    rows = [(name, key, value, *limits.get(key, (np.nan, np.nan))) for key, value in values.items()]
    frame = pd.DataFrame(rows, columns=["fit", "parameter", "estimate", "lower", "upper"])
    return frame.assign(convergence=fit.convergence)


def outlier_sets(fits: Mapping[str, SvFit]) -> pd.DataFrame:
    rows = [
        (name, *_counts(fit.outliers), fit.log_likelihood, *map(fit.score, CRITERIA))
        for name, fit in fits.items()
    ]
    return pd.DataFrame(rows, columns=SET_COLUMNS)


def _kinds_at(time: int, outliers: Iterable[Outlier]) -> str:
    return "+".join(outlier.kind for outlier in outliers if outlier.time == time)


def _counts(outliers: Iterable[Outlier]) -> tuple[int, int]:
    kinds = [kind for _, kind in outliers]
    return kinds.count("IO"), kinds.count("AO")


def _gains(sweep: Sweep, days: Sequence[str], raw: Floats) -> pd.DataFrame:
    gains: dict[int, dict[str, float]] = {}
    for trial in sweep.trials:
        gains.setdefault(trial.time, dict.fromkeys(MODELS, np.nan))[trial.model] = trial.gain
    rows = [
        (days[t], *row.values(), 100 * raw[t], sweep.fit.y[t], _kinds_at(t, sweep.found))
        for t, row in gains.items()
    ]
    return pd.DataFrame(rows, columns=[*GAIN_COLUMNS, "found"])
