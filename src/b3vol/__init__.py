"""Replication of Brazilian volatility studies, from raw B3 trades to the papers' tables."""
