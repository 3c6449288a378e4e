"""Simulated days in memory, for experiments that need no files."""

from collections.abc import Iterator
from datetime import date, timedelta

from b3vol.data.days import Day
from b3vol.data.hours import Schedule
from b3vol.data.simulation.market import DayState, Tape, daily_states, day_tape
from b3vol.settings.market import Market

_PLAIN_HOURS = Schedule([{"open": "10:00", "close": "17:00"}], calendar=None)


def session_trades(state: DayState, tape: Tape, schedule: Schedule | None = None) -> Day:
    opens, closes = (schedule or Schedule()).session(state.day)
    columns = {
        "seconds": tape.milliseconds / 1000,
        "price": tape.cents / 100,
        "quantity": tape.quantities.astype(float),
    }
    return Day("SIM1", state.day, opens, closes, columns).where(columns["seconds"] <= closes)


def independent_days(market: Market, label: str, total: int) -> Iterator[tuple[DayState, Day]]:
    """Yield seven-hour days that each start afresh, at the market's first price."""
    for day in (date(2000, 1, 1) + timedelta(number) for number in range(total)):
        state = next(daily_states(market, f"{label} {day}", [day]))
        tape = day_tape(market, label, state, _PLAIN_HOURS)
        yield state, session_trades(state, tape, schedule=_PLAIN_HOURS)
