"""Tables as planners save them, read in three stages: `sheets`, `layouts` and `network`."""
