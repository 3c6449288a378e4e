"""Which model forecasts best? One rolling contest on one target."""
