"""The pymoo problem, its repair, and what algorithms build on."""
