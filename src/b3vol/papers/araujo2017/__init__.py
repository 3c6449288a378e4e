"""Araújo and Montini (2017): cleaning and aggregating high-frequency prices."""
