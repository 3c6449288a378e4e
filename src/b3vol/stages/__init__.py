"""The per-day work of the stages that all papers share."""
