"""Compiled loops. Importing this package loads numba, so it is imported only where a search starts."""
