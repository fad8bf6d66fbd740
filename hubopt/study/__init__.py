"""Front metrics, tuning and comparison."""
