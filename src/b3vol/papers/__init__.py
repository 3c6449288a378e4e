"""The five replications. `b3vol.catalog` says what a package here holds."""
