"""Rolling forecasts of a table of daily measures."""
