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
    """Write the days from `first` to the market's end, and return their rows of truth."""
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
