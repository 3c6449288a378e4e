"""The five replications. `b3vol.config.catalog` says what a package here holds."""
