"""Storing days and small tables."""
