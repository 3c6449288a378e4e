"""One model of one series, with its standard errors: what `b3vol.fit` returns."""
