"""Volatility models. Each `fit_*` function returns a fit whose forecasts use only the past."""
