"""Carvalho (2003): realized volatility against GARCH and EWMA."""
