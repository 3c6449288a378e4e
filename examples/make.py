"""Write the example files, and store the outputs of the notebooks that read them."""

from pathlib import Path

import nbformat
import pandas as pd
from nbclient import NotebookClient

from b3vol.data.hours import Schedule, trading_days
from b3vol.data.simulation.market import daily_states, day_tape
from b3vol.settings.market import Market

FOLDER = Path(__file__).parent
_GZIP = {"method": "gzip", "mtime": 0}


def trades(ticker: str, **settings: object) -> pd.DataFrame:
    market, frames = Market.model_validate({"seed": 1, **settings}), []
    for state in daily_states(market, ticker, trading_days(market.start, market.end)):
        tape = day_tape(market, ticker, state, Schedule())
        time = pd.Timestamp(state.day) + pd.to_timedelta(tape.milliseconds, "ms")
        frames.append(pd.DataFrame({"price": tape.cents / 100, "quantity": tape.quantities}, time))
    return pd.concat(frames).rename_axis("time")


if __name__ == "__main__":
    calm = {"mean_variance": 2e-4, "log_variance_deviation": 0, "jumps_per_day": 0}
    day = trades("SIM1", start="2014-05-08", end="2014-05-08", trades_per_day=12_000, **calm)
    day.assign(ticker="SIM1").to_csv(FOLDER / "SIM1_trades.csv.gz", compression=_GZIP)
    years = {"start": "2016-02-10", "end": "2018-02-02", "trades_per_day": 600, "price": 40}
    years["correlation"] = 0.5
    bars = {
        ticker: trades(ticker, **years).price.resample("15min").ohlc().dropna()
        for ticker in ("SIM_A", "SIM_B", "SIM_C")
    }
    pd.concat(bars, names=["ticker"]).to_csv(FOLDER / "SIM_bars.csv.gz", compression=_GZIP)
    for path in FOLDER.parent.glob("notebooks/*.ipynb"):
        notebook, place = nbformat.read(path, 4), {"metadata": {"path": path.parent}}
        NotebookClient(notebook, record_timing=False, resources=place).execute()
        nbformat.write(notebook, path)
