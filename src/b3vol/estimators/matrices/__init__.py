"""Covariance matrices of one day. Returns come with a column for each asset."""
