"""Fukui (2000): outliers in stochastic volatility."""
