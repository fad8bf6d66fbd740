"""A problem as a mixed-integer program, in the LP and MPS formats."""
