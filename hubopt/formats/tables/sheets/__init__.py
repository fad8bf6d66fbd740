"""From bytes to cells: every kind of file becomes one or more sheets."""
