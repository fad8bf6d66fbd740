"""From tables to an instance: joined by name, and checked against the physical world."""
