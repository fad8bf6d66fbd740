"""Planners' tables. `assembly` runs the stages: `sheets`, `layouts`, `network`, `plausibility`."""
