"""Forecasts of variance and of tail risk, from a table of daily measures."""
