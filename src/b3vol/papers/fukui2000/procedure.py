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
    problems: WarningLog,
) -> tuple[Frames, SvFit, SvFit]:
    """The frames, the fit without outliers and the final fit."""
    returns = centred(raw, study)
    plain = fit_sv(returns, start=study.start_state, noise=study.noise_variance)
    if plain.convergence == "none":
        raise NotEstimable("the fit did not converge")
    sweeps = sweep_all(
        refit(plain, known) if known else plain, returns, study.cutoff, study.neighbourhood
    )
    final, daily = sweeps[-1].fit, {"day": days, "return": raw, "log_square": plain.y}
    for name, fit in (("plain", plain), ("final", final)):
        states = fit.states()
        residuals = auxiliary_residuals(states, returns)
        daily |= {f"{kind}_{name}": values for kind, values in vars(residuals).items()}
        daily[f"smoothed_{name}"] = volatility(states.smoothed)
        daily[f"filtered_{name}"] = volatility(states.filtered)
        if fit.at_boundary or fit.convergence == "none":
            where = "lies on the boundary" if fit.at_boundary else "did not converge"
            problems.add(f"{name} fit", f"the estimate {where}")
    if failed := sum(np.isnan(trial.gain) for sweep in sweeps for trial in sweep.trials):
        problems.add("sweep", f"{failed} trial fits did not converge, and were passed over")
    if sweeps[-1].found:
        problems.add("sweep", f"still finding outliers after {len(sweeps)} sweeps")
    marks = {
        time: "+".join(k for t, k in final.outliers if t == time) for time, _ in final.outliers
    }
    frames = {
        "daily": pd.DataFrame(daily).assign(outlier=[marks.get(t, "") for t in range(len(days))]),
        "estimates": pd.concat(
            [estimates(f, n, days, returns) for n, f in (("plain", plain), ("final", final))]
        ),
        "sets": outlier_sets({"plain": plain, "final": final}),
        "criteria": pd.DataFrame(
            [
                (name, *_counts(select_by(sweeps[0], name, study.neighbourhood)))
                for name in CRITERIA
            ],
            columns=["criterion", *COUNT_COLUMNS],
        ),
        "sweeps": pd.concat(
            [_gains(sweep, days, raw).assign(sweep=n) for n, sweep in enumerate(sweeps, 1)]
        ),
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
    for (key, value), error in zip(
        {"alpha": fit.alpha, **sizes}.items(), fit.standard_errors, strict=True
    ):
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
    return pd.DataFrame(rows, columns=["fit", "parameter", "estimate", "lower", "upper"]).assign(
        convergence=fit.convergence
    )


def outlier_sets(fits: Mapping[str, SvFit]) -> pd.DataFrame:
    rows = [
        (name, *_counts(fit.outliers), fit.log_likelihood, *map(fit.score, CRITERIA))
        for name, fit in fits.items()
    ]
    return pd.DataFrame(rows, columns=SET_COLUMNS)


def _counts(outliers: Iterable[Outlier]) -> tuple[int, int]:
    kinds = [kind for _, kind in outliers]
    return kinds.count("IO"), kinds.count("AO")


def _gains(sweep: Sweep, days: Sequence[str], raw: Floats) -> pd.DataFrame:
    gains: dict[int, dict[str, float]] = {}
    for trial in sweep.trials:
        gains.setdefault(trial.time, dict.fromkeys(MODELS, np.nan))[trial.model] = trial.gain
    rows = [
        (
            days[t],
            *row.values(),
            100 * raw[t],
            sweep.fit.y[t],
            "+".join(k for when, k in sweep.found if when == t),
        )
        for t, row in gains.items()
    ]
    return pd.DataFrame(rows, columns=[*GAIN_COLUMNS, "found"])
