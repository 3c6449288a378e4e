"""Volatility models. Each `fit` returns an object whose forecasts use only the past."""
