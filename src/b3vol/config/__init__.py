"""The configuration file: its model, its loading, and its reference page."""
