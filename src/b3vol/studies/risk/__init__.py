"""Your own tickers: their volatility, its forecast, their tail risk, and how they move together."""
