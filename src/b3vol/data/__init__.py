"""Market data: where it comes from, how it is read and how it is stored."""
