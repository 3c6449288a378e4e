"""A seeded market with a known variance, written as the exchange would write it."""
