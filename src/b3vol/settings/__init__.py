"""Typed settings: of datasets, of the shared methods, and what every study has."""
