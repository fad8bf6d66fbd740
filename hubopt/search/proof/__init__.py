"""Branch and bound for sums of trips, alone or with the worst time. docs/algorithms.md has the method."""
