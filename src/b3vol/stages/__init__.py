"""The work on each day that the studies and the public calls share."""
