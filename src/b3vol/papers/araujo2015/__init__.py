"""Araújo and Montini (2015): the first and last minutes of the session."""
