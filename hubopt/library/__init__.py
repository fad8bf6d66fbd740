"""The public benchmarks by name, and their best known values."""
