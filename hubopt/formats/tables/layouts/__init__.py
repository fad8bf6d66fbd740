"""From cells to tables: what each sheet holds, and its places or pairs."""
