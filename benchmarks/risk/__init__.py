"""The figures of risk against other methods, on real data. `make compare` runs it."""
