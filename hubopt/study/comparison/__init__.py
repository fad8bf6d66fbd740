"""Tables, tests and plots over a folder of runs."""
