"""scenarios.html: one network under several settings, side by side."""
