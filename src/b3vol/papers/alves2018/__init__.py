"""Alves (2018): morning information in the HAR model."""
