"""A simulated ticker's NEG files and its true variances."""

from datetime import date
from pathlib import Path

from b3vol.data.hours import Schedule, trading_days
from b3vol.data.simulation.market import daily_states, day_tape
from b3vol.data.simulation.neg_writer import write_neg
from b3vol.settings.market import Market

TRUTH_COLUMNS = {
    "ticker": str,
    "day": str,
    "integrated_variance": float,
    "jump_variation": float,
    "overnight_return": float,
    "bad_prints": int,
    "cancellations": int,
}


def simulate_files(
    folder: Path, market: Market, ticker: str, first: date, schedule: Schedule
) -> list[tuple[object, ...]]:
    """Write a simulated ticker's trades as one `NEG_YYYYMMDD.zip` for each trading day.

    Parameters
    ----------
    folder : Path
        Where the files go. It is made if it is missing.
    market : Market
        The model, its seed and its days.
    ticker : str
        A name such as "SIM1". Each name has its own random draws.
    first : date
        The first day to write. The market's earlier days are simulated, but not written.
    schedule : Schedule
        The trading hours.

    Returns
    -------
    list of tuple
        Each day's true values, as in `TRUTH_COLUMNS`. Variances are of daily log returns.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> market = Market(start="2014-05-08", end="2014-05-09", seed=1, trades_per_day=100)
    >>> with TemporaryDirectory() as folder:
    ...     truth = simulate_files(Path(folder), market, "SIM1", market.end, Schedule())
    >>> [(day, round(variance, 6)) for _, day, variance, *_ in truth]
    [('2014-05-09', 9.6e-05)]
    """
    folder.mkdir(parents=True, exist_ok=True)
    truth: list[tuple[object, ...]] = []
    for state in daily_states(market, ticker, trading_days(market.start, market.end)):
        if state.day < first:
            continue
        tape = day_tape(market, ticker, state, schedule)
        write_neg(folder / f"NEG_{state.day:%Y%m%d}.zip", state.day, [(ticker, tape)])
        variation = state.variance, (state.jumps**2).sum(), state.overnight
        truth.append((ticker, str(state.day), *variation, tape.bad.sum(), tape.cancelled.sum()))
    return truth
