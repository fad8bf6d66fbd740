"""Taguchi tuning of any registered algorithm."""
