"""`python peers.py NAME FILE` does one job the plain way, as a process of its own, and prints CSV.

Each job imports only what it needs, since starting is part of the time.
"""

import sys
from typing import Any


def read_trades(path: str) -> None:
    import pyarrow.csv

    print(len(pyarrow.csv.read_csv(path)))


def log_returns(path: str) -> None:
    import numpy as np
    import pandas as pd

    closes = pd.read_csv(path, parse_dates=["date"]).sort_values(["ticker", "date"])
    closes["close_to_close"] = np.log(closes.close).groupby(closes.ticker).diff()
    closes.drop(columns="close").to_csv(sys.stdout, index=False)


def pandas_covariances(path: str) -> None:
    """Prints the sum of all the matrices, as printing each would take longer than making it."""
    import numpy as np
    import pandas as pd

    bars = pd.read_parquet(path)
    logs = np.log(bars.pivot(index="time", columns="ticker", values=["open", "close"]))
    total = 0
    for _, day in logs.groupby(logs.index.normalize()):
        returns = np.diff(np.vstack([day["open"].iloc[0], day["close"]]), axis=0)
        total += returns.T @ returns
    print(np.sum(total))


def our_covariances(path: str) -> None:
    import b3vol

    hours = {"open": "10:00", "close": "17:00"}
    print(b3vol.covariance(path, hours=hours, calendar="weekdays").covariance.sum())


def _returns(path: str) -> Any:
    """Each ticker's returns in per cent, as `arch` prefers."""
    import numpy as np
    import pandas as pd

    closes = pd.read_csv(path).pivot(index="date", columns="ticker", values="close")
    return ((ticker, 100 * np.log(own.dropna()).diff()[1:]) for ticker, own in closes.items())


def _gjr_variance(returns: Any) -> float:
    from arch import arch_model

    fit = arch_model(returns, mean="zero", o=1, rescale=False).fit(disp="off", show_warning=False)
    return fit.forecast(reindex=False).variance.iloc[-1, 0] / 100**2


def gjr_forecasts(path: str) -> None:
    print("ticker,variance")
    for ticker, returns in _returns(path):
        print(f"{ticker},{_gjr_variance(returns)}")


def gjr_backtest(path: str, step: str) -> None:
    """Refit on the last 1,000 days at every `step`-th origin from the 250th day on."""
    print("ticker,origin,variance")
    for ticker, returns in _returns(path):
        for end in range(249, len(returns), int(step)):
            window = returns.iloc[max(end - 1000, 0) : end]
            print(f"{ticker},{window.index[-1]},{_gjr_variance(window)}")


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
